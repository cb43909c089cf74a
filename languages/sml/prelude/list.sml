(* List and ListPair. *)

fun null [] = true
  | null _ = false

fun hd (x :: _) = x
  | hd [] = raise Empty

fun tl (_ :: xs) = xs
  | tl [] = raise Empty

fun List.last [x] = x
  | List.last (_ :: xs) = List.last xs
  | List.last [] = raise Empty

fun List.getItem (x :: xs) = SOME (x, xs)
  | List.getItem [] = NONE

fun length xs =
  let fun count ([], n) = n
        | count (_ :: xs, n) = count (xs, n + 1)
  in count (xs, 0) end

fun List.revAppend ([], ys) = ys
  | List.revAppend (x :: xs, ys) = List.revAppend (xs, x :: ys)

fun rev xs = List.revAppend (xs, [])

fun op @ ([], ys) = ys
  | op @ (x :: xs, ys) = x :: xs @ ys

fun List.concat [] = []
  | List.concat (xs :: rest) = xs @ List.concat rest

fun List.take (_, 0) = []
  | List.take (x :: xs, n) = x :: List.take (xs, n - 1)
  | List.take ([], _) = raise Subscript

fun List.drop (xs, 0) = xs
  | List.drop (_ :: xs, n) = List.drop (xs, n - 1)
  | List.drop ([], _) = raise Subscript

fun List.nth (x :: xs, n) = if n = 0 then x else List.nth (xs, n - 1)
  | List.nth ([], _) = raise Subscript

fun List.tabulate (n, f) =
  let fun from i = if i < n then f i :: from (i + 1) else []
  in if n < 0 then raise Size else from 0 end

fun app (f : 'a -> unit) [] = ()
  | app f (x :: xs) = (f x; app f xs)

fun map _ [] = []
  | map f (x :: xs) = f x :: map f xs

fun foldl _ sum [] = sum
  | foldl f sum (x :: xs) = foldl f (f (x, sum)) xs

fun foldr _ sum [] = sum
  | foldr f sum (x :: xs) = f (x, foldr f sum xs)

fun List.mapPartial _ [] = []
  | List.mapPartial f (x :: xs) =
      case f x of SOME y => y :: List.mapPartial f xs | NONE => List.mapPartial f xs

fun List.find _ [] = NONE
  | List.find test (x :: xs) = if test x then SOME x else List.find test xs

fun List.filter _ [] = []
  | List.filter test (x :: xs) = if test x then x :: List.filter test xs else List.filter test xs

fun List.partition test xs =
  let fun sort ([], yes, no) = (rev yes, rev no)
        | sort (x :: xs, yes, no) = if test x then sort (xs, x :: yes, no) else sort (xs, yes, x :: no)
  in sort (xs, [], []) end

fun List.exists _ [] = false
  | List.exists test (x :: xs) = test x orelse List.exists test xs

fun List.all _ [] = true
  | List.all test (x :: xs) = test x andalso List.all test xs

fun List.collate _ ([], []) = EQUAL
  | List.collate _ ([], _) = LESS
  | List.collate _ (_, []) = GREATER
  | List.collate compare (x :: xs, y :: ys) =
      case compare (x, y) of EQUAL => List.collate compare (xs, ys) | decided => decided

exception UnequalLengths
exception ListPair.UnequalLengths = UnequalLengths

fun ListPair.map f (x :: xs, y :: ys) = f (x, y) :: ListPair.map f (xs, ys)
  | ListPair.map _ _ = []

fun ListPair.foldl f sum (x :: xs, y :: ys) = ListPair.foldl f (f (x, y, sum)) (xs, ys)
  | ListPair.foldl _ sum _ = sum

fun ListPair.foldr f sum (x :: xs, y :: ys) = f (x, y, ListPair.foldr f sum (xs, ys))
  | ListPair.foldr _ sum _ = sum

fun ListPair.exists test (x :: xs, y :: ys) = test (x, y) orelse ListPair.exists test (xs, ys)
  | ListPair.exists _ _ = false

fun ListPair.all test lists = not (ListPair.exists (not o test) lists)
fun ListPair.app f lists = ListPair.foldl (fn (x, y, ()) => f (x, y)) () lists
fun ListPair.zip lists = ListPair.map (fn pair => pair) lists
fun ListPair.unzip pairs = foldr (fn ((x, y), (xs, ys)) => (x :: xs, y :: ys)) ([], []) pairs

fun ListPair.matched (xs, ys) = if length xs = length ys then (xs, ys) else raise UnequalLengths

fun ListPair.zipEq lists = ListPair.zip (ListPair.matched lists)
fun ListPair.appEq f lists = (ListPair.app f lists; ignore (ListPair.matched lists))
fun ListPair.mapEq f lists = ListPair.map f lists before ignore (ListPair.matched lists)
fun ListPair.foldlEq f sum lists = ListPair.foldl f sum lists before ignore (ListPair.matched lists)
fun ListPair.foldrEq f sum lists = ListPair.foldr f sum (ListPair.matched lists)
fun ListPair.allEq test (xs, ys) = length xs = length ys andalso ListPair.all test (xs, ys)
