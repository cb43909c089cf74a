(* Sorts long lists by functions that recurse once an element. *)

fun randoms (0, _) = []
  | randoms (n, seed) = seed mod 100000 :: randoms (n - 1, seed * 48271 mod 2147483647)

fun mergesort less =
  let
    fun merge ([], ys) = ys
      | merge (xs, []) = xs
      | merge (xs as x :: xs', ys as y :: ys') =
          if less (y, x) then y :: merge (xs, ys') else x :: merge (xs', ys)
    fun split (x :: y :: rest) = let val (xs, ys) = split rest in (x :: xs, y :: ys) end
      | split short = (short, [])
    fun sort [] = []
      | sort [x] = [x]
      | sort xs = let val (left, right) = split xs in merge (sort left, sort right) end
  in
    sort
  end

fun quicksort [] = []
  | quicksort (pivot :: rest) =
      let val (smaller, larger) = List.partition (fn x => x < pivot) rest
      in quicksort smaller @ pivot :: quicksort larger end

val checksum = foldr (fn (x, sum) => (sum * 31 + x) mod 1000003) 0

fun round seed =
  let
    val numbers = randoms (50000, seed)
    val sorted = mergesort op < numbers
  in
    if sorted = quicksort numbers then checksum sorted else raise Fail "the sorts disagree"
  end

val () = print (Int.toString (checksum (List.tabulate (8, fn i => round (i + 1)))) ^ "\n")
