(* Other names for what the files before this one declare. *)

type General.unit = unit
type General.exn = exn
type General.order = order
_synonym General.LESS = LESS
_synonym General.EQUAL = EQUAL
_synonym General.GREATER = GREATER
exception General.Bind = Bind
exception General.Chr = Chr
exception General.Div = Div
exception General.Domain = Domain
exception General.Fail = Fail
exception General.Match = Match
exception General.Overflow = Overflow
exception General.Size = Size
exception General.Span = Span
exception General.Subscript = Subscript
val General.! = !
val General.:= = op :=
val General.o = op o
val General.before = op before
val General.ignore = ignore
val General.exnName = exnName
val General.exnMessage = exnMessage

type 'a Option.option = 'a option
_synonym Option.NONE = NONE
_synonym Option.SOME = SOME
exception Option.Option = Option
val Option.getOpt = getOpt
val Option.isSome = isSome
val Option.valOf = valOf

type Bool.bool = bool
val Bool.not = not

type 'a List.list = 'a list
_synonym List.nil = nil
_synonym List.:: = ::
exception List.Empty = Empty
val List.null = null
val List.hd = hd
val List.tl = tl
val List.length = length
val List.rev = rev
val List.@ = op @
val List.app = app
val List.map = map
val List.foldl = foldl
val List.foldr = foldr

type Int.int = int
val Int.fromInt = Int.toInt
val Int.toLarge = Int.toInt
val Int.fromLarge = Int.toInt

type IntInf.int = int
val IntInf.+ = Int.+
val IntInf.- = Int.-
val IntInf.* = Int.*
val IntInf.div = Int.div
val IntInf.mod = Int.mod
val IntInf.quot = Int.quot
val IntInf.rem = Int.rem
val IntInf.~ = Int.~
val IntInf.< = Int.<
val IntInf.<= = Int.<=
val IntInf.> = Int.>
val IntInf.>= = Int.>=
val IntInf.abs = Int.abs
val IntInf.min = Int.min
val IntInf.max = Int.max
val IntInf.sign = Int.sign
val IntInf.compare = Int.compare
val IntInf.toString = Int.toString
val IntInf.fmt = Int.fmt
val IntInf.fromString = Int.fromString
val IntInf.toInt = Int.toInt
val IntInf.fromInt = Int.fromInt
val IntInf.toLarge = Int.toLarge
val IntInf.fromLarge = Int.fromLarge

type LargeInt.int = int
val LargeInt.toString = Int.toString
val LargeInt.toInt = Int.toInt
val LargeInt.fromInt = Int.fromInt

type Word.word = word
val Word.toLargeInt = Word.toInt
val Word.toLargeIntX = Word.toIntX
val Word.fromLargeInt = Word.fromInt

type Real.real = real
val Real.floor = floor
val Real.ceil = ceil
val Real.round = round
val Real.trunc = trunc
val Real.fromInt = real
val Real.fromLargeInt = real

val Real.Math.pi = Math.pi
val Real.Math.e = Math.e
val Real.Math.sqrt = Math.sqrt
val Real.Math.exp = Math.exp
val Real.Math.ln = Math.ln
val Real.Math.sin = Math.sin
val Real.Math.cos = Math.cos
val Real.Math.tan = Math.tan
val Real.Math.atan = Math.atan
val Real.Math.atan2 = Math.atan2
val Real.Math.pow = Math.pow

type Char.char = char
val Char.ord = ord
val Char.chr = chr

type String.string = string
val String.size = size
val String.str = str
val String.^ = op ^
val String.substring = substring
val String.concat = concat
val String.implode = implode
val String.explode = explode

type CharVector.vector = string
val CharVector.length = size
val CharVector.sub = String.sub
val CharVector.map = String.map
val CharVector.fromList = implode
val CharVector.concat = concat

type Substring.substring = substring

type 'a Array.array = 'a array
type 'a Vector.vector = 'a vector
val Vector.fromList = vector
val Vector.maxLen = Array.maxLen

val TextIO.print = print
val OS.Process.terminate = OS.Process.exit
