(* From values to their notation: the toString and fmt functions. *)

datatype StringCvt.radix = StringCvt.BIN | StringCvt.OCT | StringCvt.DEC | StringCvt.HEX

datatype StringCvt.realfmt =
  StringCvt.SCI of int option | StringCvt.FIX of int option | StringCvt.GEN of int option

fun StringCvt.base StringCvt.BIN = 2
  | StringCvt.base StringCvt.OCT = 8
  | StringCvt.base StringCvt.DEC = 10
  | StringCvt.base StringCvt.HEX = 16

fun Int.numeral (n, base : int) : string =
  if n < 0 then "~" ^ _primitive "number-to-string" (~n, base) else _primitive "number-to-string" (n, base)

fun Int.toString n = Int.numeral (n, 10)
fun Int.fmt radix n = String.map Char.toUpper (Int.numeral (n, StringCvt.base radix))
fun Word.fmt radix w = Int.fmt radix (Word.toInt w)
fun Word.toString w = Word.fmt StringCvt.HEX w

(* The magnitude of x times 10^places, rounded to the nearest integer, or the even one of two. *)
fun Real.scaled (x, places) =
  let
    val (over, under) = Real.ratio x
    val under = under * IntInf.pow (10, Int.max (~places, 0))
    val (whole, rest) = IntInf.quotRem (over * IntInf.pow (10, Int.max (places, 0)), under)
  in
    if 2 * rest > under orelse 2 * rest = under andalso whole mod 2 = 1 then whole + 1 else whole
  end

(* The first n digits of x, and the power of ten that the first stands for. *)
fun Real.significant (x, n) =
  let fun from exponent =
        let val digits = Int.toString (Real.scaled (x, n - 1 - exponent))
        in if size digits > n then from (exponent + 1) else (digits, exponent) end
  in if Real.== (x, 0.0) then (StringCvt.padding (#"0", n), 0) else from (floor (Math.log10 (abs x) - 1E~9)) end

fun Real.pointed (digits, 0) = digits
  | Real.pointed (digits, places) =
      let val digits = StringCvt.padLeft #"0" (places + 1) digits
          val point = size digits - places
      in substring (digits, 0, point) ^ "." ^ substring (digits, point, places) end

fun Real.scientific (digits, exponent) = Real.pointed (digits, size digits - 1) ^ "E" ^ Int.toString exponent

fun Real.general (x, n) =
  let
    fun trimmed s = if size s > 1 andalso String.isSuffix "0" s then trimmed (substring (s, 0, size s - 1)) else s
    val (padded, exponent) = Real.significant (x, n)
    val digits = trimmed padded
    val places = Int.max (size digits - 1 - exponent, 1)
  in
    if exponent < ~6 orelse exponent >= n then Real.scientific (digits, exponent)
    else Real.pointed (StringCvt.padRight #"0" (exponent + 1 + places) digits, places)
  end

fun Real.signed magnitude x =
  if Real.isNan x then "nan"
  else (if Real.signBit x then "~" else "") ^ (if Real.isFinite x then magnitude x else "inf")

fun Real.toString x = Real.signed (fn x => Real.general (x, 12)) x

fun Real.fmt format =
  let
    fun given (NONE, _, default) = default
      | given (SOME n, least, _) = if n < least then raise Size else n
    fun scientific n x = Real.scientific (Real.significant (x, n + 1))
    fun fixed n x = Real.pointed (Int.toString (Real.scaled (x, n)), n)
    fun general n x = Real.general (x, n)
  in
    Real.signed (case format of
                   StringCvt.SCI n => scientific (given (n, 0, 6))
                 | StringCvt.FIX n => fixed (given (n, 0, 6))
                 | StringCvt.GEN n => general (given (n, 1, 12)))
  end

(* Each character that has an escape of its own, with the letter of that. *)
val Char.escapes =
  [(#"\a", #"a"), (#"\b", #"b"), (#"\t", #"t"), (#"\n", #"n"), (#"\v", #"v"), (#"\f", #"f"), (#"\r", #"r"),
   (#"\"", #"\""), (#"\\", #"\\")]

fun Char.toString c =
  case List.find (fn (escaped, _) => escaped = c) Char.escapes of
    SOME (_, letter) => "\\" ^ str letter
  | NONE =>
      if Char.isPrint c then str c
      else if c < #" " then "\\^" ^ str (chr (ord c + 64))
      else "\\" ^ Int.toString (ord c)

fun String.toString s = String.translate Char.toString s
