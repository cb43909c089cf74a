(* The overloaded operators. The first instance of each is its default. *)

fun Char.< (c : char, d : char) : bool = _primitive "number-less" (c, d)
fun Char.<= (c : char, d : char) : bool = _primitive "number-less-equal" (c, d)
fun Char.> (c, d) = Char.< (d, c)
fun Char.>= (c, d) = Char.<= (d, c)

fun String.< (s : string, t : string) = Int.< (_primitive "string-compare" (s, t), 0)
fun String.<= (s : string, t : string) = Int.<= (_primitive "string-compare" (s, t), 0)
fun String.> (s, t) = String.< (t, s)
fun String.>= (s, t) = String.<= (t, s)

_overload +   : 'a * 'a -> 'a    as Int.+ Real.+ Word.+
_overload -   : 'a * 'a -> 'a    as Int.- Real.- Word.-
_overload *   : 'a * 'a -> 'a    as Int.* Real.* Word.*
_overload div : 'a * 'a -> 'a    as Int.div Word.div
_overload mod : 'a * 'a -> 'a    as Int.mod Word.mod
_overload ~   : 'a -> 'a         as Int.~ Real.~ Word.~
_overload abs : 'a -> 'a         as Int.abs Real.abs
_overload <   : 'a * 'a -> bool  as Int.< Real.< Word.< Char.< String.<
_overload <=  : 'a * 'a -> bool  as Int.<= Real.<= Word.<= Char.<= String.<=
_overload >   : 'a * 'a -> bool  as Int.> Real.> Word.> Char.> String.>
_overload >=  : 'a * 'a -> bool  as Int.>= Real.>= Word.>= Char.>= String.>=

val op / = Real./
