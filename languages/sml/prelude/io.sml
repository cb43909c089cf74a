(* The standard streams of TextIO, CommandLine, and leaving the program. *)

datatype TextIO.outstream = TextIO.Output | TextIO.Errors
datatype TextIO.instream = TextIO.Input

val TextIO.stdOut = TextIO.Output
val TextIO.stdErr = TextIO.Errors
val TextIO.stdIn = TextIO.Input

fun print (s : string) : unit = _primitive "write-string" (s)

fun TextIO.output (TextIO.Output, s) = print s
  | TextIO.output (TextIO.Errors, s) = _primitive "write-error" (s)

fun TextIO.output1 (stream, c) = TextIO.output (stream, str c)
fun TextIO.flushOut (_ : TextIO.outstream) : unit = _primitive "flush" ()

fun TextIO.input1 TextIO.Input = case _primitive "read-byte" () of ~1 => NONE | byte => SOME (chr byte)

(* The characters up to the first that passes the test, the last first. *)
fun TextIO.until isLast (stream, cs) =
  case TextIO.input1 stream of
    SOME c => if isLast c then c :: cs else TextIO.until isLast (stream, c :: cs)
  | NONE => cs

fun TextIO.inputAll stream = implode (rev (TextIO.until (fn _ => false) (stream, [])))

fun TextIO.inputLine stream =
  case TextIO.until (fn c => c = #"\n") (stream, []) of
    [] => NONE
  | cs => SOME (implode (rev (if hd cs = #"\n" then cs else #"\n" :: cs)))

fun CommandLine.arguments () : string list =
  List.tabulate (_primitive "argument-count" (), fn i => _primitive "argument" (i))

datatype OS.Process.status = OS.Process.Status of int

val OS.Process.success = OS.Process.Status 0
val OS.Process.failure = OS.Process.Status 1

fun OS.Process.isSuccess status = status = OS.Process.success
fun OS.Process.exit (OS.Process.Status status) : 'a = _primitive "exit" (status)
