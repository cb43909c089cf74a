(* Word. A word is an integer from 0 to 2^63 - 1. *)

val Word.wordSize = 63

fun Word.toInt (w : word) : int = _primitive "retype" (w)

fun Word.fromInt n : word =
  _primitive "retype" (if Int.<= (0, n) andalso Int.<= (n, 0x3FFFFFFFFFFFFFFF) then n
                       else IntInf.andb (n, 0x7FFFFFFFFFFFFFFF))

fun Word.toIntX w =
  if Int.<= (Word.toInt w, 0x3FFFFFFFFFFFFFFF) then Word.toInt w else Int.- (Word.toInt w, 0x8000000000000000)

fun Word.+ (a, b) = Word.fromInt (Int.+ (Word.toInt a, Word.toInt b))
fun Word.- (a, b) = Word.fromInt (Int.- (Word.toInt a, Word.toInt b))
fun Word.* (a, b) = Word.fromInt (Int.* (Word.toInt a, Word.toInt b))
fun Word.div (a, b) = Word.fromInt (Int.quot (Word.toInt a, Word.toInt b))
fun Word.mod (a, b) = Word.fromInt (Int.rem (Word.toInt a, Word.toInt b))
fun Word.~ a = Word.- (0w0, a)

fun Word.< (a, b) = Int.< (Word.toInt a, Word.toInt b)
fun Word.<= (a, b) = Int.<= (Word.toInt a, Word.toInt b)
fun Word.> (a, b) = Word.< (b, a)
fun Word.>= (a, b) = Word.<= (b, a)
fun Word.compare (a, b) = Int.compare (Word.toInt a, Word.toInt b)
fun Word.min (a, b) = if Word.< (b, a) then b else a
fun Word.max (a, b) = if Word.< (a, b) then b else a

fun Word.andb (a : word, b : word) : word = _primitive "bit-and" (a, b)
fun Word.orb (a : word, b : word) : word = _primitive "bit-or" (a, b)
fun Word.xorb (a : word, b : word) : word = _primitive "bit-xor" (a, b)
fun Word.notb a = Word.xorb (a, 0wx7FFFFFFFFFFFFFFF)

fun Word.places n = Int.min (Word.toInt n, Word.wordSize)
fun Word.<< (a, n) = Word.fromInt (IntInf.shift (Word.toInt a, Word.places n))
fun Word.>> (a, n) = Word.fromInt (IntInf.shift (Word.toInt a, Int.~ (Word.places n)))
fun Word.~>> (a, n) = Word.fromInt (IntInf.shift (Word.toIntX a, Int.~ (Word.places n)))

fun IntInf.<< (a, n) = IntInf.shift (a, Word.toInt n)
fun IntInf.~>> (a, n) = IntInf.shift (a, Int.~ (Word.toInt n))
