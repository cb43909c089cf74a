(* Interprets a small functional language, with closures and named variables. *)

datatype operator = Add | Subtract | Multiply | Less

datatype exp =
    Number of int
  | Variable of string
  | Binary of operator * exp * exp
  | If of exp * exp * exp
  | Lambda of string * exp
  | Apply of exp * exp
  | Let of string * exp * exp
  | Recursive of string * string * exp * exp

datatype value =
    Int of int
  | Bool of bool
  | Closure of {self : string option, parameter : string, body : exp, scope : (string * value) list}

exception Unbound of string
exception Mistyped

fun lookup name [] = raise Unbound name
  | lookup name ((key, value) :: rest) = if key = name then value else lookup name rest

fun operate (Add, Int a, Int b) = Int (a + b)
  | operate (Subtract, Int a, Int b) = Int (a - b)
  | operate (Multiply, Int a, Int b) = Int (a * b)
  | operate (Less, Int a, Int b) = Bool (a < b)
  | operate _ = raise Mistyped

fun eval scope exp =
  case exp of
    Number n => Int n
  | Variable name => lookup name scope
  | Binary (operator, a, b) => operate (operator, eval scope a, eval scope b)
  | If (test, yes, no) =>
      (case eval scope test of
         Bool true => eval scope yes
       | Bool false => eval scope no
       | _ => raise Mistyped)
  | Lambda (x, body) => Closure {self = NONE, parameter = x, body = body, scope = scope}
  | Apply (f, argument) => apply (eval scope f, eval scope argument)
  | Let (x, bound, body) => eval ((x, eval scope bound) :: scope) body
  | Recursive (f, x, bound, body) =>
      eval ((f, Closure {self = SOME f, parameter = x, body = bound, scope = scope}) :: scope) body

and apply (f as Closure {self, parameter, body, scope}, argument) =
      let val outer = case self of SOME name => (name, f) :: scope | NONE => scope
      in eval ((parameter, argument) :: outer) body end
  | apply _ = raise Mistyped

val n = Variable "n"
fun call f argument = Apply (Variable f, argument)
fun less k = Binary (Subtract, n, Number k)

val program =
  Recursive ("fib", "n",
    If (Binary (Less, n, Number 2), n, Binary (Add, call "fib" (less 1), call "fib" (less 2))),
  Let ("twice", Lambda ("f", Lambda ("x", call "f" (call "f" (Variable "x")))),
  Recursive ("sum", "n",
    If (Binary (Less, n, Number 1), Number 0,
        Binary (Add, Apply (call "twice" (Lambda ("y", Binary (Multiply, Variable "y", Number 3))), n),
                call "sum" (less 1))),
  Binary (Add, call "fib" (Number 23), call "sum" (Number 5000)))))

fun repeat (0, total) = total
  | repeat (times, total) =
      case eval [] program of
        Int result => repeat (times - 1, total + result)
      | _ => raise Mistyped

val () = print (Int.toString (repeat (80, 0)) ^ "\n")
