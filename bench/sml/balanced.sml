(* Counts random keys in a persistent red-black map, whose order is an argument. *)

datatype colour = Red | Black
datatype ('k, 'v) tree = Leaf | Node of colour * ('k, 'v) tree * ('k * 'v) * ('k, 'v) tree

fun balance (Black, Node (Red, Node (Red, a, x, b), y, c), z, d) = rebuild (a, x, b, y, c, z, d)
  | balance (Black, Node (Red, a, x, Node (Red, b, y, c)), z, d) = rebuild (a, x, b, y, c, z, d)
  | balance (Black, a, x, Node (Red, Node (Red, b, y, c), z, d)) = rebuild (a, x, b, y, c, z, d)
  | balance (Black, a, x, Node (Red, b, y, Node (Red, c, z, d))) = rebuild (a, x, b, y, c, z, d)
  | balance node = Node node
and rebuild (a, x, b, y, c, z, d) = Node (Red, Node (Black, a, x, b), y, Node (Black, c, z, d))

fun insert compare (tree, key, value) =
  let
    fun into Leaf = Node (Red, Leaf, (key, value), Leaf)
      | into (Node (colour, left, entry as (k, _), right)) =
          case compare (key, k) of
            LESS => balance (colour, into left, entry, right)
          | GREATER => balance (colour, left, entry, into right)
          | EQUAL => Node (colour, left, (key, value), right)
  in
    case into tree of
      Node (_, left, entry, right) => Node (Black, left, entry, right)
    | Leaf => raise Fail "an insertion gave an empty tree"
  end

fun find _ (Leaf, _) = NONE
  | find compare (Node (_, left, (k, v), right), key) =
      case compare (key, k) of
        LESS => find compare (left, key)
      | GREATER => find compare (right, key)
      | EQUAL => SOME v

fun fold _ sum Leaf = sum
  | fold f sum (Node (_, left, entry, right)) = fold f (f (entry, fold f sum left)) right

fun height Leaf = 0
  | height (Node (_, left, _, right)) = 1 + Int.max (height left, height right)

fun tally (0, _, tree) = tree
  | tally (n, seed, tree) =
      let
        val key = seed mod 20000
        val count = getOpt (find Int.compare (tree, key), 0)
      in
        tally (n - 1, seed * 48271 mod 2147483647, insert Int.compare (tree, key, count + 1))
      end

val tree = tally (1200000, 1, Leaf)
val checksum = fold (fn ((key, count), sum) => (sum * 31 + key * count) mod 1000003) 0 tree
val () = print (Int.toString (height tree) ^ " " ^ Int.toString checksum ^ "\n")
