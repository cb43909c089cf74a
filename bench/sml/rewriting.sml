(* Multiplies numerals by first-order term rewriting, with matching and substitution. *)

datatype term = Var of int | Op of string * term list

exception NoMatch

fun assoc (_, []) = NONE
  | assoc (key, (k, v) :: rest) = if key = k then SOME v else assoc (key, rest)

fun match (Var x, term, bound) =
      (case assoc (x, bound) of
         NONE => (x, term) :: bound
       | SOME earlier => if earlier = term then bound else raise NoMatch)
  | match (Op (f, patterns), Op (g, terms), bound) =
      if f = g then ListPair.foldl match bound (patterns, terms) else raise NoMatch
  | match _ = raise NoMatch

val zero = Op ("0", [])
fun succ a = Op ("s", [a])
fun binary name (a, b) = Op (name, [a, b])
val (plus, times, minus) = (binary "+", binary "*", binary "-")
fun factorial a = Op ("!", [a])
val (x, y) = (Var 0, Var 1)

val rules =
  [(plus (zero, y), y), (plus (succ x, y), succ (plus (x, y))),
   (times (zero, y), zero), (times (succ x, y), plus (y, times (x, y))),
   (minus (x, x), zero), (minus (x, zero), x), (minus (succ x, succ y), minus (x, y)),
   (factorial zero, succ zero), (factorial (succ x), times (succ x, factorial x))]

(* What the variables stand for is in normal form already. *)
fun normalise bound (Var x) = valOf (assoc (x, bound))
  | normalise bound (Op (f, terms)) = rewrite (Op (f, map (normalise bound) terms), rules)

and rewrite (term, []) = term
  | rewrite (term, (left, right) :: rest) =
      case SOME (match (left, term, [])) handle NoMatch => NONE of
        SOME bound => normalise bound right
      | NONE => rewrite (term, rest)

fun numeral 0 = zero
  | numeral n = succ (numeral (n - 1))

fun value (Op ("s", [a])) = 1 + value a
  | value _ = 0

fun problem n = minus (factorial (numeral 7), times (numeral (n mod 9), numeral 11))

val () = print (Int.toString (foldl op + 0 (List.tabulate (200, value o normalise [] o problem))) ^ "\n")
