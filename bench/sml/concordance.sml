(* Makes up a text, cuts it into words, and counts them in a hash table. *)

val syllables = Vector.fromList ["ka", "lo", "Mi", "ne", "su", "Tra", "vo", "shi", "an", "ol", "or"]

fun word n = if n = 0 then "" else Vector.sub (syllables, n mod 11) ^ word (n div 11)

fun sentence seed =
  String.concatWith " " (List.tabulate (12, fn i => word ((seed * 131 + i * i * 977) mod 5003 + 1))) ^ ".\n"

fun hash text = foldl (fn (c, h) => (h * 33 + ord c) mod 4093) 0 (explode text)

val table : (string * int ref) list array = Array.array (4093, [])

fun count text =
  let
    val slot = hash text
    val bucket = Array.sub (table, slot)
  in
    case List.find (fn (key, _) => key = text) bucket of
      SOME (_, times) => times := !times + 1
    | NONE => Array.update (table, slot, (text, ref 1) :: bucket)
  end

fun chapter number =
  let val text = concat (List.tabulate (500, fn i => sentence (number * 500 + i)))
  in app (count o String.map Char.toLower) (String.tokens (not o Char.isAlpha) text) end

val () = app chapter (List.tabulate (300, fn i => i))

fun isPalindrome text = text = implode (rev (explode text))
fun commoner (a as (x, ref m), b as (y, ref n)) = if m > n orelse m = n andalso x < (y : string) then a else b

val entries = Array.foldl op @ [] table
val (commonest, ref times) = foldl commoner (hd entries) entries
val () =
  print (concat [Int.toString (length entries), " words, ", commonest, " ", Int.toString times, " times, ",
                 Int.toString (length (List.filter (isPalindrome o #1) entries)), " palindromes\n"])
