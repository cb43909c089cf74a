(* Searches by raising an exception at each dead end: queens on a board, and change for a sum. *)

exception Conflict
exception Short of int

fun attacks (column, placed) =
  let
    fun scan (_, []) = false
      | scan (distance, c :: rest) =
          c = column orelse abs (c - column) = distance orelse scan (distance + 1, rest)
  in
    scan (1, placed)
  end

fun queens size =
  let
    fun place (row, column, placed) =
      if row = size then placed
      else if column = size then raise Conflict
      else
        (if attacks (column, placed) then raise Conflict else place (row + 1, 0, column :: placed))
        handle Conflict => place (row, column + 1, placed)
  in
    place (0, 0, [])
  end

fun change (_, 0) = []
  | change ([], amount) = raise Short amount
  | change (coins as coin :: smaller, amount) =
      if coin > amount then change (smaller, amount)
      else coin :: change (coins, amount - coin) handle Short _ => change (smaller, amount)

fun coinsFor amount = length (change ([91, 77, 49, 35, 21, 14], amount)) handle Short left => ~left

fun show numbers = print (String.concatWith " " (map Int.toString numbers) ^ "\n")

val () = show (queens 22)
val () = show (List.tabulate (8, fn i => coinsFor (800 + i)))
