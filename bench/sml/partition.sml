(* Carves mazes by joining sets of cells, in a union-find structure of references. *)

datatype link = Root of int | Under of set
withtype set = link ref

fun root (set as ref (Root _)) = set
  | root (set as ref (Under parent)) =
      let val top = root parent
      in set := Under top; top end

fun union (a, b) =
  let val (a, b) = (root a, root b)
  in
    a <> b andalso
    (case (!a, !b) of
       (Root m, Root n) =>
         (if m < n then (a := Under b; b := Root (m + n)) else (b := Under a; a := Root (m + n)); true)
     | _ => raise Fail "not a root")
  end

local val seed = ref 42
in fun random bound = (seed := !seed * 48271 mod 2147483647; !seed mod bound) end

fun maze side =
  let
    val cells = Vector.tabulate (side * side, fn _ => ref (Root 1))
    fun cell (x, y) = Vector.sub (cells, y * side + x)
    val regions = ref (side * side)
    val tries = ref 0
  in
    while !regions > 1 do
      let
        val (along, across) = (random (side - 1), random side)
        val wall =
          if random 2 = 0 then (cell (along, across), cell (along + 1, across))
          else (cell (across, along), cell (across, along + 1))
      in
        tries := !tries + 1;
        if union wall then regions := !regions - 1 else ()
      end;
    !tries
  end

val total = ref 0
val () = app (fn side => total := !total + maze side) (List.tabulate (150, fn i => 60 + i mod 50))
val () = print (Int.toString (!total) ^ "\n")
