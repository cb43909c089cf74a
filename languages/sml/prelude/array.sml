(* Array, Vector and Array2. *)

(* Loops over the indices below n. *)

fun Index.app (n, f : int -> unit) =
  let fun from i = if i < n then (f i; from (i + 1)) else ()
  in from 0 end

fun Index.foldl (n, f, sum) =
  let fun from (i, sum) = if i < n then from (i + 1, f (i, sum)) else sum
  in from (0, sum) end

fun Index.foldr (n, f, sum) = if n > 0 then Index.foldr (n - 1, f, f (n - 1, sum)) else sum

fun Index.find (n, sub, test) =
  let fun from i = if i = n then NONE else case Option.filter test (i, sub i) of NONE => from (i + 1) | found => found
  in from 0 end

val Array.maxLen = 268435455

fun Array.array (n, x : 'a) : 'a array =
  if 0 <= n andalso n <= Array.maxLen then _primitive "array-new" (n, x) else raise Size

fun Array.length (a : 'a array) : int = _primitive "array-length" (a)
fun Array.vector (a : 'a array) : 'a vector = _primitive "vector-of" (a)
fun Vector.length (v : 'a vector) : int = _primitive "vector-length" (v)

fun Array.sub (a : 'a array, i : int) : 'a =
  _primitive "if-undefined" (_primitive "array-index" (a, i), raise Subscript)

fun Array.update (a : 'a array, i : int, x : 'a) : unit =
  _primitive "if-undefined" (_primitive "array-update" (a, i, x), raise Subscript)

fun Vector.sub (v : 'a vector, i : int) : 'a =
  _primitive "if-undefined" (_primitive "vector-index" (v, i), raise Subscript)

fun Array.empty () : 'a array = _primitive "array-new" (0, 0)

fun Array.tabulate (n, f) =
  if n = 0 then Array.empty ()
  else if n < 0 orelse n > Array.maxLen then raise Size
  else
    let val a = Array.array (n, f 0)
        fun from i = if i < n then (Array.update (a, i, f i); from (i + 1)) else a
    in from 1 end

fun Array.fromList [] = Array.empty ()
  | Array.fromList (xs as first :: _) =
      let val a = Array.array (length xs, first)
          fun from (_, []) = a
            | from (i, x :: xs) = (Array.update (a, i, x); from (i + 1, xs))
      in from (0, xs) end

fun Array.appi f a = Index.app (Array.length a, fn i => f (i, Array.sub (a, i)))
fun Array.app f a = Index.app (Array.length a, fn i => f (Array.sub (a, i)))
fun Array.modifyi f a = Array.appi (fn (i, x) => Array.update (a, i, f (i, x))) a
fun Array.modify f a = Array.appi (fn (i, x) => Array.update (a, i, f x)) a
fun Array.foldli f sum a = Index.foldl (Array.length a, fn (i, sum) => f (i, Array.sub (a, i), sum), sum)
fun Array.foldri f sum a = Index.foldr (Array.length a, fn (i, sum) => f (i, Array.sub (a, i), sum), sum)
fun Array.foldl f sum a = Index.foldl (Array.length a, fn (i, sum) => f (Array.sub (a, i), sum), sum)
fun Array.foldr f sum a = Index.foldr (Array.length a, fn (i, sum) => f (Array.sub (a, i), sum), sum)
fun Array.findi test a = Index.find (Array.length a, fn i => Array.sub (a, i), test)
fun Array.find test a = Option.map #2 (Array.findi (fn (_, x) => test x) a)
fun Array.exists test a = isSome (Array.find test a)
fun Array.all test a = not (Array.exists (not o test) a)
fun Array.toList a = Array.foldr op :: [] a
fun Array.collate compare (a, b) = List.collate compare (Array.toList a, Array.toList b)

fun Array.fill (dst, di, n, sub) =
  if 0 <= di andalso di + n <= Array.length dst then Index.app (n, fn i => Array.update (dst, di + i, sub i))
  else raise Subscript

fun Array.copy {src, dst, di} = Array.fill (dst, di, Array.length src, fn i => Array.sub (src, i))
fun Array.copyVec {src, dst, di} = Array.fill (dst, di, Vector.length src, fn i => Vector.sub (src, i))

fun vector xs = Array.vector (Array.fromList xs)
fun Vector.tabulate (n, f) = Array.vector (Array.tabulate (n, f))
fun Vector.mapi f v = Vector.tabulate (Vector.length v, fn i => f (i, Vector.sub (v, i)))
fun Vector.map f v = Vector.tabulate (Vector.length v, fn i => f (Vector.sub (v, i)))
fun Vector.appi f v = Index.app (Vector.length v, fn i => f (i, Vector.sub (v, i)))
fun Vector.app f v = Index.app (Vector.length v, fn i => f (Vector.sub (v, i)))
fun Vector.foldli f sum v = Index.foldl (Vector.length v, fn (i, sum) => f (i, Vector.sub (v, i), sum), sum)
fun Vector.foldri f sum v = Index.foldr (Vector.length v, fn (i, sum) => f (i, Vector.sub (v, i), sum), sum)
fun Vector.foldl f sum v = Index.foldl (Vector.length v, fn (i, sum) => f (Vector.sub (v, i), sum), sum)
fun Vector.foldr f sum v = Index.foldr (Vector.length v, fn (i, sum) => f (Vector.sub (v, i), sum), sum)
fun Vector.findi test v = Index.find (Vector.length v, fn i => Vector.sub (v, i), test)
fun Vector.find test v = Option.map #2 (Vector.findi (fn (_, x) => test x) v)
fun Vector.exists test v = isSome (Vector.find test v)
fun Vector.all test v = not (Vector.exists (not o test) v)
fun Vector.toList v = Vector.foldr op :: [] v
fun Vector.concat vs = vector (List.concat (map Vector.toList vs))
fun Vector.collate compare (v, w) = List.collate compare (Vector.toList v, Vector.toList w)

fun Vector.update (v, i, x) =
  let val a = Array.tabulate (Vector.length v, fn j => Vector.sub (v, j))
  in Array.update (a, i, x); Array.vector a end

(* An array of rows, and the number of columns. *)
datatype 'a Array2.array = Array2.Rows of 'a array array * int
datatype Array2.traversal = Array2.RowMajor | Array2.ColMajor

fun Array2.nRows (Array2.Rows (rows, _)) = Array.length rows
fun Array2.nCols (Array2.Rows (_, columns)) = columns
fun Array2.dimensions a = (Array2.nRows a, Array2.nCols a)
fun Array2.sub (Array2.Rows (rows, _), i, j) = Array.sub (Array.sub (rows, i), j)
fun Array2.update (Array2.Rows (rows, _), i, j, x) = Array.update (Array.sub (rows, i), j, x)
fun Array2.row (Array2.Rows (rows, _), i) = Array.vector (Array.sub (rows, i))

fun Array2.column (a, j) =
  if 0 <= j andalso j < Array2.nCols a then Vector.tabulate (Array2.nRows a, fn i => Array2.sub (a, i, j))
  else raise Subscript

fun Array2.array (m, n, x) =
  if n < 0 then raise Size else Array2.Rows (Array.tabulate (m, fn _ => Array.array (n, x)), n)

fun Array2.fromList rows =
  let val n = if null rows then 0 else length (hd rows)
  in if List.all (fn row => length row = n) rows then Array2.Rows (Array.fromList (map Array.fromList rows), n)
     else raise Size
  end

fun Array2.visit Array2.RowMajor (m, n) f = Index.app (m, fn i => Index.app (n, fn j => f (i, j)))
  | Array2.visit Array2.ColMajor (m, n) f = Index.app (n, fn j => Index.app (m, fn i => f (i, j)))

fun Array2.tabulate order (m, n, f) =
  if m < 0 orelse n < 0 then raise Size
  else if m = 0 orelse n = 0 then Array2.Rows (Array.tabulate (m, fn _ => Array.empty ()), n)
  else
    let val a = Array2.array (m, n, f (0, 0))
    in Array2.visit order (m, n) (fn (0, 0) => () | (i, j) => Array2.update (a, i, j, f (i, j))); a end

fun Array2.app order f a = Array2.visit order (Array2.dimensions a) (fn (i, j) => f (Array2.sub (a, i, j)))

fun Array2.modify order f a =
  Array2.visit order (Array2.dimensions a) (fn (i, j) => Array2.update (a, i, j, f (Array2.sub (a, i, j))))

fun Array2.fold order f first a =
  let val sum = ref first
  in Array2.app order (fn x => sum := f (x, !sum)) a; !sum end
