(* Fills arrays by dynamic programming: a knapsack, shortest paths, and a sieve. *)

fun for (from, to) body = if from > to then () else (body from; for (from + 1, to) body)

fun knapsack (items, capacity) =
  let
    val best = Array.array (capacity + 1, 0)
    fun pack (weight, worth) =
      let
        fun down room =
          if room < weight then ()
          else
            let val packed = Array.sub (best, room - weight) + worth
            in Array.update (best, room, Int.max (Array.sub (best, room), packed)); down (room - 1) end
      in
        down capacity
      end
  in
    app pack items;
    Array.sub (best, capacity)
  end

fun shortestPaths n =
  let
    val distance =
      Array.tabulate (n, fn i => Array.tabulate (n, fn j => (i * 7919 + j * j * 31) mod 997 + 1))
    fun get (i, j) = Array.sub (Array.sub (distance, i), j)
    fun relax (i, j, length) =
      if length < get (i, j) then Array.update (Array.sub (distance, i), j, length) else ()
  in
    for (0, n - 1) (fn k =>
      for (0, n - 1) (fn i =>
        for (0, n - 1) (fn j => relax (i, j, get (i, k) + get (k, j)))));
    Array.foldl (fn (row, sum) => Array.foldl op + sum row) 0 distance
  end

fun primes limit =
  let
    val prime = Array.array (limit + 1, true)
    fun strike (i, step) = if i > limit then () else (Array.update (prime, i, false); strike (i + step, step))
    val count = ref 0
  in
    for (2, limit) (fn i => if Array.sub (prime, i) then (count := !count + 1; strike (i * i, i)) else ());
    !count
  end

val items = List.tabulate (2000, fn i => (i * 37 mod 101 + 5, i * 91 mod 211))
val () = app (fn n => print (Int.toString n ^ "\n"))
             [knapsack (items, 30000), shortestPaths 300, primes 2000000]
