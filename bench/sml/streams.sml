(* Finds primes and smooth numbers with lazy streams that remember their elements. *)

datatype 'a state = Delayed of unit -> 'a | Forced of 'a
datatype 'a stream = Cons of 'a * 'a stream state ref

fun cons (x, rest) = Cons (x, ref (Delayed rest))
fun head (Cons (x, _)) = x

fun tail (Cons (_, ref (Forced rest))) = rest
  | tail (Cons (_, state as ref (Delayed compute))) =
      let val rest = compute ()
      in state := Forced rest; rest end

fun from n = cons (n, fn () => from (n + 1))
fun transform f s = cons (f (head s), fn () => transform f (tail s))
fun keep test s = if test (head s) then cons (head s, fn () => keep test (tail s)) else keep test (tail s)
fun nth (s, n) = if n = 0 then head s else nth (tail s, n - 1)

fun sieve s =
  let val prime = head s
  in cons (prime, fn () => sieve (keep (fn n => n mod prime <> 0) (tail s))) end

fun merge (a, b) =
  case Int.compare (head a, head b) of
    LESS => cons (head a, fn () => merge (tail a, b))
  | GREATER => cons (head b, fn () => merge (a, tail b))
  | EQUAL => cons (head a, fn () => merge (tail a, tail b))

fun smooth factors =
  let
    val self = ref NONE
    fun multiples k = transform (fn n => k * n) (valOf (!self))
    val all = cons (1, fn () => foldl merge (multiples 2) (map multiples factors))
  in
    self := SOME all; all
  end

fun sum f n = foldl op + 0 (List.tabulate (n, f))

val () = print (Int.toString (sum (fn i => nth (sieve (from 2), 1000 + i)) 4) ^ "\n")
val () = print (Int.toString (sum (fn i => nth (smooth [3, 5, 7], 20000 + i)) 20) ^ "\n")
