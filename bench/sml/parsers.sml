(* Evaluates a long formula with parser combinators. *)

type 'a parser = char list -> ('a * char list) option

infix 1 >>=
infixr 0 ||

fun return x input = SOME (x, input)

fun (parser >>= continue) input =
  case parser input of
    SOME (x, rest) => continue x rest
  | NONE => NONE

fun (first || second) input =
  case first input of
    NONE => second input
  | success => success

fun satisfy test (c :: rest) = if test c then SOME (c, rest) else NONE
  | satisfy _ [] = NONE

fun many parser input = (some parser || return []) input
and some parser = parser >>= (fn x => many parser >>= (fn xs => return (x :: xs)))

fun token parser = parser >>= (fn x => many (satisfy Char.isSpace) >>= (fn _ => return x))
fun symbol c = token (satisfy (fn d => c = d))

fun chain operand operator =
  let fun more x = operator >>= (fn f => operand >>= (fn y => more (f (x, y)))) || return x
  in operand >>= more end

fun operator (c, f) = symbol c >>= (fn _ => return (fn pair => f pair mod 10007))

val number : int parser =
  token (some (satisfy Char.isDigit)) >>= return o foldl (fn (c, n) => 10 * n + ord c - ord #"0") 0

fun sum input = chain product (operator (#"+", op +) || operator (#"-", op -)) input
and product input = chain atom (operator (#"*", op * )) input
and atom input =
  (number || symbol #"(" >>= (fn _ => sum >>= (fn x => symbol #")" >>= (fn _ => return x)))) input

fun formula (0, seed) = Int.toString (seed mod 1000)
  | formula (depth, seed) =
      concat ["(", formula (depth - 1, seed * 7 + 1), List.nth ([" + ", " * ", " - "], seed mod 3),
              formula (depth - 1, seed * 5 + 2), ")"]

fun evaluate text =
  case sum text of
    SOME (result, []) => result
  | _ => raise Fail "not a formula"

val texts = List.tabulate (10, fn seed => explode (formula (10, seed)))

fun rounds 0 = 0
  | rounds n = foldl op + 0 (map evaluate texts) + rounds (n - 1)

val () = print (Int.toString (rounds 200) ^ "\n")
