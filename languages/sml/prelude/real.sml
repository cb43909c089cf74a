(* Real and Math. A real is an IEEE double. *)

fun Real.+ (x : real, y : real) : real = _primitive "float-add" (x, y)
fun Real.- (x : real, y : real) : real = _primitive "float-subtract" (x, y)
fun Real.* (x : real, y : real) : real = _primitive "float-multiply" (x, y)
fun Real./ (x : real, y : real) : real = _primitive "float-quotient" (x, y)
fun Real.~ (x : real) : real = _primitive "float-negate" (x)

fun Real.< (x : real, y : real) : bool = _primitive "float-less" (x, y)
fun Real.<= (x : real, y : real) : bool = _primitive "float-less-equal" (x, y)
fun Real.== (x : real, y : real) : bool = _primitive "float-equal" (x, y)
fun Real.> (x, y) = Real.< (y, x)
fun Real.>= (x, y) = Real.<= (y, x)
fun Real.!= (x, y) = not (Real.== (x, y))

(* Subtracting from 0 makes ~0.0 positive too. *)
fun Real.abs x = if Real.<= (x, 0.0) then Real.- (0.0, x) else x

val Real.radix = 2
val Real.precision = 53
val Real.maxFinite = 1.7976931348623157E308
val Real.minNormalPos = 2.2250738585072014E~308
val Real.minPos = 5E~324
val Real.posInf = Real./ (1.0, 0.0)
val Real.negInf = Real./ (~1.0, 0.0)

fun Real.isNan (x : real) : bool = _primitive "float-is-nan" (x)
fun Real.isFinite (x : real) : bool = _primitive "float-is-finite" (x)
fun Real.isNormal x = Real.isFinite x andalso Real.>= (Real.abs x, Real.minNormalPos)
fun Real.unordered (x, y) = Real.isNan x orelse Real.isNan y
fun Real.?= (x, y) = Real.unordered (x, y) orelse Real.== (x, y)
fun Real.min (x, y) = if Real.isNan x orelse Real.< (y, x) then y else x
fun Real.max (x, y) = if Real.isNan x orelse Real.< (x, y) then y else x

exception Unordered
exception IEEEReal.Unordered = Unordered

fun Real.compare (x, y) =
  if Real.< (x, y) then LESS
  else if Real.< (y, x) then GREATER
  else if Real.== (x, y) then EQUAL
  else raise Unordered

fun Real.sign x =
  if Real.isNan x then raise Domain else if Real.< (x, 0.0) then ~1 else if Real.< (0.0, x) then 1 else 0
fun Real.signBit x = Real.< (x, 0.0) orelse Real.< (Real./ (1.0, x), 0.0)
fun Real.sameSign (x, y) = Real.signBit x = Real.signBit y
fun Real.copySign (x, y) = if Real.sameSign (x, y) then x else Real.~ x
fun Real.checkFloat x = if Real.isNan x then raise Div else if Real.isFinite x then x else raise Overflow

fun Real.realFloor (x : real) : real = _primitive "float-floor" (x)
fun Real.realCeil (x : real) : real = _primitive "float-ceiling" (x)
fun Real.realRound (x : real) : real = _primitive "float-round" (x)
fun Real.realTrunc (x : real) : real = _primitive "float-truncate" (x)

fun real (n : int) : real = _primitive "number-to-float" (n)

fun trunc x : int =
  if Real.isFinite x then _primitive "float-to-integer" (x) else if Real.isNan x then raise Domain else raise Overflow

fun floor x = trunc (Real.realFloor x)
fun ceil x = trunc (Real.realCeil x)
fun round x = trunc (Real.realRound x)

fun Real.split x =
  let val whole = Real.realTrunc x
  in {whole = whole, frac = Real.copySign (if Real.== (x, whole) then 0.0 else Real.- (x, whole), x)} end

fun Real.realMod x = #frac (Real.split x)

val Math.pi = 3.141592653589793
val Math.e = 2.718281828459045

fun Math.sqrt (x : real) : real = _primitive "float-sqrt" (x)
fun Math.exp (x : real) : real = _primitive "float-exp" (x)
fun Math.ln (x : real) : real = _primitive "float-log" (x)
fun Math.sin (x : real) : real = _primitive "float-sin" (x)
fun Math.cos (x : real) : real = _primitive "float-cos" (x)
fun Math.tan (x : real) : real = _primitive "float-tan" (x)
fun Math.asin (x : real) : real = _primitive "float-asin" (x)
fun Math.acos (x : real) : real = _primitive "float-acos" (x)
fun Math.atan (x : real) : real = _primitive "float-atan" (x)
fun Math.atan2 (y : real, x : real) : real = _primitive "float-atan2" (y, x)
fun Math.pow (x : real, y : real) : real = _primitive "float-power" (x, y)

fun Math.sinh x = Real.* (0.5, Real.- (Math.exp x, Math.exp (Real.~ x)))
fun Math.cosh x = Real.* (0.5, Real.+ (Math.exp x, Math.exp (Real.~ x)))
fun Math.tanh x = if Real.> (Real.abs x, 20.0) then Real.copySign (1.0, x) else Real./ (Math.sinh x, Math.cosh x)

(* The quotient alone would miss the whole numbers that powers of ten have. *)
fun Math.log10 x =
  let val near = Real./ (Math.ln x, 2.302585092994046)
  in if Real.== (Math.pow (10.0, Real.realRound near), x) then Real.realRound near else near end

(* Two factors, since one could be out of range where the product is not. *)
fun Real.fromManExp {man, exp} =
  let fun scaled (x, n) = Real.* (x, Math.pow (2.0, real n))
      val half = Int.quot (exp, 2)
  in scaled (scaled (man, half), Int.- (exp, half)) end

fun Real.toManExp x =
  let fun from exp =
        let val man = Real.fromManExp {man = x, exp = Int.~ exp}
        in if Real.< (Real.abs man, 1.0) then {man = man, exp = exp} else from (Int.+ (exp, 1)) end
  in if Real.== (x, 0.0) orelse not (Real.isFinite x) then {man = x, exp = 0}
     else from (floor (Real./ (Math.ln (Real.abs x), Math.ln 2.0)))
  end

(* The magnitude of a finite real, exactly, as a numerator and a denominator. *)
fun Real.ratio x =
  let val {man, exp} = Real.toManExp (Real.abs x)
      val digits = trunc (Real.fromManExp {man = man, exp = Real.precision})
      val places = Int.- (exp, Real.precision)
  in (IntInf.shift (digits, Int.max (places, 0)), IntInf.shift (1, Int.max (Int.~ places, 0))) end

fun Real.rem (x, y) : real =
  if not (Real.isFinite x) orelse Real.isNan y orelse Real.== (y, 0.0) then Real./ (0.0, 0.0)
  else if not (Real.isFinite y) then x
  else
    let val ((a, b), (c, d)) = (Real.ratio x, Real.ratio y)
    in Real.copySign (_primitive "float-divide" (Int.rem (Int.* (a, d), Int.* (c, b)), Int.* (b, d)), x) end
