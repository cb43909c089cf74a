(* General, Bool and Option. A program gets only the declarations that it names, directly or not.
   `_primitive` is one of Denota's primitives or of the constructs in mapping/primitives.rules. *)

exception Bind
exception Chr
exception Div
exception Domain
exception Empty
exception Fail of string
exception Match
exception Option
exception Overflow
exception Size
exception Span
exception Subscript

datatype order = LESS | EQUAL | GREATER
datatype 'a option = NONE | SOME of 'a

fun not b = if b then false else true
fun op <> (a, b) = if a = b then false else true

fun ! (ref x) = x
fun op := (cell : 'a ref, x : 'a) : unit = _primitive "update" (cell, x)

fun op o (f, g) x = f (g x)
fun op before (x, ()) = x
fun ignore _ = ()

fun getOpt (SOME x, _) = x
  | getOpt (NONE, x) = x

fun isSome (SOME _) = true
  | isSome NONE = false

fun valOf (SOME x) = x
  | valOf NONE = raise Option

fun Option.join (SOME inner) = inner
  | Option.join NONE = NONE

fun Option.app f (SOME x) = f x
  | Option.app _ NONE = ()

fun Option.map f (SOME x) = SOME (f x)
  | Option.map _ NONE = NONE

fun Option.filter test x = if test x then SOME x else NONE
fun Option.mapPartial f x = Option.join (Option.map f x)
fun Option.compose (f, g) x = Option.map f (g x)
fun Option.composePartial (f, g) x = Option.mapPartial f (g x)

fun Bool.toString b = if b then "true" else "false"
