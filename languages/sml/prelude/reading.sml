(* From notation to values: the scan and fromString functions. *)

type ('a, 'b) StringCvt.reader = 'b -> ('a * 'b) option

fun StringCvt.scanString scan s =
  let fun next i = if i < size s then SOME (String.sub (s, i), i + 1) else NONE
  in case scan next 0 of SOME (value, _ : int) => SOME value | NONE => NONE end

fun StringCvt.splitl test next source =
  let fun from (source, cs) =
        case next source of
          SOME (c, rest) => if test c then from (rest, c :: cs) else (implode (rev cs), source)
        | NONE => (implode (rev cs), source)
  in from (source, []) end

fun StringCvt.takel test next source = #1 (StringCvt.splitl test next source)
fun StringCvt.dropl test next source = #2 (StringCvt.splitl test next source)
fun StringCvt.skipWS next source = StringCvt.dropl Char.isSpace next source

(* What follows these characters, in either case, if the source starts with them. *)
fun Scan.after _ ([], source) = SOME source
  | Scan.after next (wanted :: more, source) =
      case next source of
        SOME (c, rest) => if Char.toLower c = wanted then Scan.after next (more, rest) else NONE
      | NONE => NONE

(* Scans after the first of the prefixes that lets it succeed. *)
fun Scan.prefixed ([], _) _ _ = NONE
  | Scan.prefixed (prefix :: others, scan) next source =
      case Option.mapPartial (scan next) (Scan.after next (explode prefix, source)) of
        NONE => Scan.prefixed (others, scan) next source
      | found => found

fun Scan.map f = Option.map (fn (value, rest) => (f value, rest))
fun Scan.constant value _ source = SOME (value, source)
fun Scan.either (first, second) next source = case first next source of NONE => second next source | found => found

fun Scan.signed (negate, scan) =
  Scan.either (Scan.prefixed (["~", "-"], fn next => Scan.map negate o scan next), Scan.prefixed (["+", ""], scan))

fun Scan.digits base next source =
  case StringCvt.splitl (fn c => Char.weight c < base) next source of ("", _) => NONE | found => SOME found

fun Scan.natural (base : int) next source : (int * 'a) option =
  Scan.map (fn digits => _primitive "string-to-number" (digits, base)) (Scan.digits base next source)

fun Int.scan radix next source =
  let val prefixes = if radix = StringCvt.HEX then ["0x", ""] else [""]
      val unsigned = Scan.prefixed (prefixes, Scan.natural (StringCvt.base radix))
  in Scan.signed (Int.~, unsigned) next (StringCvt.skipWS next source) end

fun Word.scan radix next source =
  let val prefixes = if radix = StringCvt.HEX then ["0wx", "0x", ""] else ["0w", ""]
      fun word n = if Word.toInt (Word.fromInt n) = n then Word.fromInt n else raise Overflow
      val unsigned = Scan.prefixed (prefixes, Scan.natural (StringCvt.base radix))
  in Scan.map word (unsigned next (StringCvt.skipWS next source)) end

fun Bool.scan next source =
  Scan.either (Scan.prefixed (["true"], Scan.constant true), Scan.prefixed (["false"], Scan.constant false))
              next (StringCvt.skipWS next source)

fun Real.scan next source =
  let
    fun decimal next source : (real * 'a) option =
      let
        val (whole, source) = StringCvt.splitl Char.isDigit next source
        val (fraction, source) = getOpt (Scan.prefixed (["."], Scan.digits 10) next source, ("", source))
        val (exponent, source) =
          getOpt (Scan.prefixed (["e"], Scan.signed (Int.~, Scan.natural 10)) next source, (0, source))
        val numeral = concat ["0", whole, ".", fraction, "0e", _primitive "number-to-string" (exponent, 10)]
      in
        if whole ^ fraction = "" then NONE else SOME (_primitive "string-to-number" (numeral, 10), source)
      end
    val infinite = Scan.prefixed (["infinity", "inf"], Scan.constant Real.posInf)
    val nan = Scan.prefixed (["nan"], Scan.constant (0.0 / 0.0))
  in
    Scan.signed (Real.~, Scan.either (decimal, Scan.either (infinite, nan))) next (StringCvt.skipWS next source)
  end

fun Char.scan next source =
  let
    fun code (0, _, n) source = if n <= Char.maxOrd then SOME (chr n, source) else NONE
      | code (count, base, n) source =
          case next source of
            SOME (c, rest) =>
              if Char.weight c < base then code (count - 1, base, n * base + Char.weight c) rest else NONE
          | NONE => NONE
    fun control (c, rest) = if #"@" <= c andalso c <= #"_" then SOME (chr (ord c - 64), rest) else NONE
    fun escape (_, SOME (#"^", rest)) = Option.mapPartial control (next rest)
      | escape (_, SOME (#"u", rest)) = code (4, 16, 0) rest
      | escape (source, SOME (c, rest)) =
          if Char.isDigit c then code (3, 10, 0) source
          else if Char.isSpace c then Scan.prefixed (["\\"], Char.scan) next (StringCvt.skipWS next rest)
          else Option.map (fn (escaped, _) => (escaped, rest)) (List.find (fn (_, letter) => letter = c) Char.escapes)
      | escape (_, NONE) = NONE
  in
    case next source of
      SOME (#"\\", rest) => escape (rest, next rest)
    | other => Option.mapPartial (Option.filter (fn (c, _) => Char.isPrint c)) other
  end

fun String.scan next source =
  case StringCvt.splitl (fn _ => true) (Char.scan next) source of
    ("", rest) => if isSome (next rest) then NONE else SOME ("", rest)
  | found => SOME found

fun Int.fromString s = StringCvt.scanString (Int.scan StringCvt.DEC) s
fun Word.fromString s = StringCvt.scanString (Word.scan StringCvt.HEX) s
fun Bool.fromString s = StringCvt.scanString Bool.scan s
fun Real.fromString s = StringCvt.scanString Real.scan s
fun Char.fromString s = StringCvt.scanString Char.scan s
fun String.fromString s = StringCvt.scanString String.scan s
