(* Char. A character is its code, from 0 to 255. *)

val Char.minChar = #"\000"
val Char.maxChar = #"\255"
val Char.maxOrd = 255

fun ord (c : char) : int = _primitive "retype" (c)
fun chr n : char = if 0 <= n andalso n <= 255 then _primitive "retype" (n) else raise Chr

fun Char.succ c = chr (ord c + 1)
fun Char.pred c = chr (ord c - 1)
fun Char.compare (c, d) = Int.compare (ord c, ord d)

fun Char.isAscii c = ord c < 128
fun Char.isDigit c = #"0" <= c andalso c <= #"9"
fun Char.isLower c = #"a" <= c andalso c <= #"z"
fun Char.isUpper c = #"A" <= c andalso c <= #"Z"
fun Char.isGraph c = #"!" <= c andalso c <= #"~"
fun Char.isPrint c = #" " <= c andalso c <= #"~"
fun Char.isSpace c = c = #" " orelse #"\t" <= c andalso c <= #"\r"
fun Char.isAlpha c = Char.isLower c orelse Char.isUpper c
fun Char.isAlphaNum c = Char.isAlpha c orelse Char.isDigit c
fun Char.isPunct c = Char.isGraph c andalso not (Char.isAlphaNum c)
fun Char.isCntrl c = Char.isAscii c andalso not (Char.isPrint c)

fun Char.toLower c = if Char.isUpper c then chr (ord c + 32) else c
fun Char.toUpper c = if Char.isLower c then chr (ord c - 32) else c

(* A digit's value in any radix, and 36 for any other character. *)
fun Char.weight c =
  if Char.isDigit c then ord c - ord #"0" else if Char.isAlpha c then ord (Char.toLower c) - ord #"a" + 10 else 36

fun Char.isHexDigit c = Char.weight c < 16
