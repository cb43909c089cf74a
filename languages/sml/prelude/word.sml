(* Word. A word is held as the small integer with the same 63 bits, so its upper half is negative. *)

val Word.wordSize = 63

fun Word.toIntX (w : word) : int = _primitive "retype" (w)
fun Word.toInt w = if Int.<= (0, Word.toIntX w) then Word.toIntX w else Int.+ (Word.toIntX w, 0x8000000000000000)

fun Word.fromInt n : word =
  _primitive "retype"
    (if Int.<= (~0x4000000000000000, n) andalso Int.<= (n, 0x3FFFFFFFFFFFFFFF) then n
     else Int.- (IntInf.andb (Int.+ (n, 0x4000000000000000), 0x7FFFFFFFFFFFFFFF), 0x4000000000000000))

fun Word.andb (a : word, b : word) : word = _primitive "bit-and" (a, b)
fun Word.orb (a : word, b : word) : word = _primitive "bit-or" (a, b)
fun Word.xorb (a : word, b : word) : word = _primitive "bit-xor" (a, b)
fun Word.notb (a : word) : word = _primitive "bit-not" (a)

fun Word.+ (a : word, b : word) : word = _primitive "wrapping-add" (a, b)
fun Word.* (a : word, b : word) : word = _primitive "wrapping-multiply" (a, b)
fun Word.~ a = Word.+ (Word.notb a, 0w1)
fun Word.- (a, b) = Word.+ (a, Word.~ b)

(* An integer that orders words as they are ordered. *)
fun Word.rank w = Word.toIntX (Word.+ (w, 0wx4000000000000000))

fun Word.< (a, b) = Int.< (Word.rank a, Word.rank b)
fun Word.<= (a, b) = Int.<= (Word.rank a, Word.rank b)
fun Word.> (a, b) = Word.< (b, a)
fun Word.>= (a, b) = Word.<= (b, a)
fun Word.compare (a, b) = Int.compare (Word.rank a, Word.rank b)
fun Word.min (a, b) = if Word.< (b, a) then b else a
fun Word.max (a, b) = if Word.< (a, b) then b else a

fun Word.places n = Word.toIntX (Word.min (n, 0w63))
fun Word.<< (a : word, n) : word = _primitive "wrapping-shift" (a, Word.places n)
fun Word.>> (a : word, n) : word = _primitive "wrapping-shift" (a, Int.~ (Word.places n))
fun Word.~>> (a : word, n) : word = _primitive "bit-shift" (a, Int.~ (Word.places n))

(* Half of a word is never negative, and twice its quotient is at most one short. *)
fun Word.div (a, b) =
  let val near : word =
        if Int.< (Word.toIntX b, 0) then 0w0
        else Word.<< (_primitive "retype" (Int.quot (Word.toIntX (Word.>> (a, 0w1)), Word.toIntX b)), 0w1)
  in if Word.< (Word.- (a, Word.* (near, b)), b) then near else Word.+ (near, 0w1) end

fun Word.mod (a, b) = Word.- (a, Word.* (Word.div (a, b), b))

fun IntInf.<< (a, n) = IntInf.shift (a, Word.toInt n)
fun IntInf.~>> (a, n) = IntInf.shift (a, Int.~ (Word.toInt n))
