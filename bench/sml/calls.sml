(* Calls small functions of integers: with one argument, with a tuple, and curried. *)

fun fibonacci 0 = 0
  | fibonacci 1 = 1
  | fibonacci n = fibonacci (n - 1) + fibonacci (n - 2)

fun takeuchi (x, y, z) =
  if y < x then takeuchi (takeuchi (x - 1, y, z), takeuchi (y - 1, z, x), takeuchi (z - 1, x, y)) else z

fun choose _ 0 = 1
  | choose n k = if n = k then 1 else choose (n - 1) (k - 1) + choose (n - 1) k

val () = app (fn n => print (Int.toString n ^ "\n")) [fibonacci 38, takeuchi (30, 20, 10), choose 28 14]
