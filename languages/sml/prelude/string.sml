(* String and CharVector. Strings are bytes. *)

val String.maxSize = 1073741823

fun size (s : string) : int = _primitive "string-length" (s)
fun str (c : char) : string = _primitive "byte-to-string" (c)
fun op ^ (s : string, t : string) : string = _primitive "string-concat" (s, t)

fun String.sub (s, i) : char =
  if 0 <= i andalso i < size s then _primitive "string-byte" (s, i) else raise Subscript

fun substring (s, i, n) : string =
  if 0 <= i andalso 0 <= n andalso i + n <= size s then _primitive "string-slice" (s, i, n) else raise Subscript

fun String.extract (s, i, SOME n) = substring (s, i, n)
  | String.extract (s, i, NONE) = substring (s, i, size s - i)

fun String.compare (s : string, t : string) = Int.compare (_primitive "string-compare" (s, t), 0)

(* Long strings are joined from halves, so that a byte is copied log n times and not n. *)

fun concat [] = ""
  | concat [s] = s
  | concat strings =
      let fun pairs (s :: t :: rest) = s ^ t :: pairs rest
            | pairs short = short
      in concat (pairs strings) end

fun String.join piece (from, count) =
  if count = 0 then ""
  else if count = 1 then piece from
  else
    let val half = Int.quot (count, 2)
    in String.join piece (from, half) ^ String.join piece (from + half, count - half) end

fun String.concatWith _ [] = ""
  | String.concatWith separator (first :: rest) = concat (first :: map (fn s => separator ^ s) rest)

fun String.translate f s = String.join (fn i => f (String.sub (s, i))) (0, size s)

(* A string of characters is first collected in a text, which can be changed. The two datatypes only give names to
   what the primitives make. *)

datatype Text.text = Text.Text
datatype Text.character = Text.Character

fun Text.character (c : char) : Text.character = _primitive "integer-to-character" (c)
fun Text.new (n : int) : Text.text = _primitive "text-new" (n, Text.character #" ")
fun Text.update (text : Text.text, i : int, c : char) : unit = _primitive "text-set" (text, i, Text.character c)
fun Text.toString (text : Text.text) : string = _primitive "text-to-bytes" (text)

fun implode cs =
  let val text = Text.new (length cs)
      fun from (_, []) = Text.toString text
        | from (i, c :: cs) = (Text.update (text, i, c); from (i + 1, cs))
  in from (0, cs) end

fun CharVector.tabulate (n, f) =
  let val text = if 0 <= n andalso n <= String.maxSize then Text.new n else raise Size
      fun from i = if i < n then (Text.update (text, i, f i); from (i + 1)) else Text.toString text
  in from 0 end

fun String.map f s = CharVector.tabulate (size s, fn i => f (String.sub (s, i)))

fun explode s =
  let fun upTo (i, cs) = if i < 0 then cs else upTo (i - 1, String.sub (s, i) :: cs)
  in upTo (size s - 1, []) end

fun String.collate compare (s, t) = List.collate compare (explode s, explode t)

(* The first index from i on whose character does not pass the test, or else the size. *)
fun String.skip test (s, i) = if i < size s andalso test (String.sub (s, i)) then String.skip test (s, i + 1) else i

fun CharVector.all test s = String.skip test (s, 0) = size s
fun CharVector.exists test s = not (CharVector.all (not o test) s)
fun CharVector.app f s = app f (explode s)
fun CharVector.foldl f sum s = foldl f sum (explode s)
fun CharVector.foldr f sum s = foldr f sum (explode s)

fun Char.notContains s c = CharVector.all (fn d => d <> c) s
fun Char.contains s c = not (Char.notContains s c)

fun String.fields isDelimiter s =
  let
    fun from (start, i) =
      if i = size s then [substring (s, start, i - start)]
      else if isDelimiter (String.sub (s, i)) then substring (s, start, i - start) :: from (i + 1, i + 1)
      else from (start, i + 1)
  in
    from (0, 0)
  end

fun String.tokens isDelimiter s = List.filter (fn field => size field > 0) (String.fields isDelimiter s)

fun String.isAt (part, s, i) =
  let fun from j = j = size part orelse String.sub (part, j) = String.sub (s, i + j) andalso from (j + 1)
  in 0 <= i andalso i + size part <= size s andalso from 0 end

fun String.isPrefix part s = String.isAt (part, s, 0)
fun String.isSuffix part s = String.isAt (part, s, size s - size part)

fun String.isSubstring part s =
  let fun from i = i <= size s andalso (String.isAt (part, s, i) orelse from (i + 1))
  in from 0 end

fun StringCvt.padding (c, n) = CharVector.tabulate (Int.max (n, 0), fn _ => c)
fun StringCvt.padLeft c width s = StringCvt.padding (c, width - size s) ^ s
fun StringCvt.padRight c width s = s ^ StringCvt.padding (c, width - size s)

(* An exception is described by its name, and `: ` and its argument if that is a string. *)

fun exnMessage (e : exn) : string = _primitive "describe" (e)

fun exnName e =
  let val message = exnMessage e
      val space = String.skip (fn c => c <> #" ") (message, 0)
  in if space = size message then message else substring (message, 0, space - 1) end
