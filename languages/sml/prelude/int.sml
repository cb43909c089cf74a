(* Int. Integers have any size, so no arithmetic overflows. *)

fun Int.+ (a : int, b : int) : int = _primitive "number-add" (a, b)
fun Int.- (a : int, b : int) : int = _primitive "number-subtract" (a, b)
fun Int.* (a : int, b : int) : int = _primitive "number-multiply" (a, b)
fun Int.~ (a : int) : int = _primitive "number-negate" (a)

fun Int.< (a : int, b : int) : bool = _primitive "number-less" (a, b)
fun Int.<= (a : int, b : int) : bool = _primitive "number-less-equal" (a, b)
fun Int.> (a, b) = Int.< (b, a)
fun Int.>= (a, b) = Int.<= (b, a)

fun Int.quot (a : int, b : int) : int = if b = 0 then raise Div else _primitive "number-quotient" (a, b)
fun Int.rem (a : int, b : int) : int = if b = 0 then raise Div else _primitive "number-remainder" (a, b)
fun Int.mod (a : int, b : int) : int = if b = 0 then raise Div else _primitive "number-modulo" (a, b)

fun Int.div (a, b) =
  Int.quot (if Int.<= (0, a) andalso Int.<= (0, b) then a else Int.- (a, Int.mod (a, b)), b)

fun Int.abs a = if Int.< (a, 0) then Int.~ a else a
fun Int.min (a, b) = if Int.< (b, a) then b else a
fun Int.max (a, b) = if Int.< (a, b) then b else a
fun Int.compare (a, b) = if Int.< (a, b) then LESS else if Int.< (b, a) then GREATER else EQUAL
fun Int.sign a = if Int.< (a, 0) then ~1 else if a = 0 then 0 else 1
fun Int.sameSign (a, b) = Int.sign a = Int.sign b
fun Int.toInt (a : int) = a

val Int.precision : int option = NONE
val Int.minInt : int option = NONE
val Int.maxInt : int option = NONE

fun IntInf.divMod (a, b) = (Int.div (a, b), Int.mod (a, b))
fun IntInf.quotRem (a, b) = (Int.quot (a, b), Int.rem (a, b))
fun IntInf.andb (a : int, b : int) : int = _primitive "bit-and" (a, b)
fun IntInf.orb (a : int, b : int) : int = _primitive "bit-or" (a, b)
fun IntInf.xorb (a : int, b : int) : int = _primitive "bit-xor" (a, b)
fun IntInf.notb (a : int) : int = _primitive "bit-not" (a)
fun IntInf.shift (a : int, left : int) : int = _primitive "bit-shift" (a, left)
fun IntInf.log2 a : int = if Int.<= (a, 0) then raise Domain else Int.- (_primitive "bit-length" (a), 1)

fun IntInf.pow (a, n) : int =
  if Int.<= (0, n) then _primitive "number-power" (a, n)
  else if a = 0 then raise Div
  else if Int.abs a = 1 then IntInf.pow (a, Int.~ n)
  else 0
