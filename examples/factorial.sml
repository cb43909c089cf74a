(* Table 2 of Iversen and Mosses. See what it is made of with `denota emit core` and `denota emit action`. *)

val answer =
  let
    exception Negative;
    fun fac 0 = 1
      | fac n = if n > 0 then n * fac (n - 1) else raise Negative
  in
    fac 5 handle Negative => 0
  end

val () = print (Int.toString answer ^ "\n")
