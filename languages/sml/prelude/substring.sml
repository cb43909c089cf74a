(* Substring: a part of a string that is not copied, as its string, start and size. *)

datatype substring = Substring.Part of string * int * int

fun Substring.base (Substring.Part part) = part
fun Substring.full s = Substring.Part (s, 0, size s)
fun Substring.size (Substring.Part (_, _, n)) = n
fun Substring.isEmpty part = Substring.size part = 0
fun Substring.string part = substring (Substring.base part)
fun Substring.explode part = explode (Substring.string part)
fun Substring.concat parts = concat (map Substring.string parts)
fun Substring.concatWith separator parts = String.concatWith separator (map Substring.string parts)
fun Substring.translate f part = String.translate f (Substring.string part)
fun Substring.compare (a, b) = String.compare (Substring.string a, Substring.string b)
fun Substring.app f part = app f (Substring.explode part)
fun Substring.foldl f sum part = foldl f sum (Substring.explode part)
fun Substring.foldr f sum part = foldr f sum (Substring.explode part)

fun Substring.slice (Substring.Part (s, start, n), i, wanted) =
  let val count = getOpt (wanted, n - i)
  in if 0 <= i andalso 0 <= count andalso i + count <= n then Substring.Part (s, start + i, count)
     else raise Subscript
  end

fun Substring.extract (s, i, wanted) = Substring.slice (Substring.full s, i, wanted)
fun Substring.substring (s, i, n) = Substring.extract (s, i, SOME n)
fun Substring.splitAt (part, i) = (Substring.slice (part, 0, SOME i), Substring.slice (part, i, NONE))
fun Substring.triml k part = Substring.slice (part, Int.min (k, Substring.size part), NONE)
fun Substring.trimr k part = Substring.slice (part, 0, SOME (Int.max (Substring.size part - k, 0)))

fun Substring.sub (Substring.Part (s, start, n), i) =
  if 0 <= i andalso i < n then String.sub (s, start + i) else raise Subscript

fun Substring.first part = if Substring.isEmpty part then NONE else SOME (Substring.sub (part, 0))
fun Substring.getc part = Option.map (fn c => (c, Substring.triml 1 part)) (Substring.first part)

fun Substring.isPrefix prefix (Substring.Part (s, start, n)) = size prefix <= n andalso String.isAt (prefix, s, start)
fun Substring.isSuffix suffix part = String.isSuffix suffix (Substring.string part)
fun Substring.isSubstring inner part = String.isSubstring inner (Substring.string part)

fun Substring.splitl test part =
  let fun from i = if i < Substring.size part andalso test (Substring.sub (part, i)) then from (i + 1) else i
  in Substring.splitAt (part, from 0) end

fun Substring.splitr test part =
  let fun from i = if i > 0 andalso test (Substring.sub (part, i - 1)) then from (i - 1) else i
  in Substring.splitAt (part, from (Substring.size part)) end

fun Substring.position wanted part =
  let fun from i = if i = Substring.size part orelse Substring.isPrefix wanted (Substring.triml i part) then i
                   else from (i + 1)
  in Substring.splitAt (part, from 0) end

fun Substring.takel test part = #1 (Substring.splitl test part)
fun Substring.dropl test part = #2 (Substring.splitl test part)
fun Substring.dropr test part = #1 (Substring.splitr test part)
fun Substring.taker test part = #2 (Substring.splitr test part)

fun Substring.fields isDelimiter part =
  let val (field, rest) = Substring.splitl (not o isDelimiter) part
  in field :: (if Substring.isEmpty rest then [] else Substring.fields isDelimiter (Substring.triml 1 rest)) end

fun Substring.tokens isDelimiter part = List.filter (not o Substring.isEmpty) (Substring.fields isDelimiter part)
