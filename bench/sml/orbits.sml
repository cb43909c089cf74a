(* Moves bodies under gravity, with vectors and bodies as immutable records of reals. *)

type vector = {x : real, y : real, z : real}
type body = {mass : real, position : vector, velocity : vector}

infix 6 ++ --
infix 7 **

fun (a : vector) ++ (b : vector) = {x = #x a + #x b, y = #y a + #y b, z = #z a + #z b}
fun k ** ({x, y, z} : vector) = {x = k * x, y = k * y, z = k * z}
fun a -- b = a ++ ~1.0 ** b
fun square ({x, y, z} : vector) = x * x + y * y + z * z

val origin = {x = 0.0, y = 0.0, z = 0.0}

fun pull (here : vector) ({mass, position, ...} : body, sum) =
  let
    val towards = position -- here
    val softened = square towards + 0.01
  in
    sum ++ mass / (softened * Math.sqrt softened) ** towards
  end

fun step dt bodies =
  let
    fun move {mass, position, velocity} =
      let val velocity = velocity ++ dt ** foldl (pull position) origin bodies
      in {mass = mass, position = position ++ dt ** velocity, velocity = velocity} end
  in
    map move bodies
  end

fun planet i =
  let
    val radius = 1.0 + real i
    val angle = 2.4 * real i
    val speed = Math.sqrt (100.0 / radius)
  in
    {mass = 0.001,
     position = {x = radius * Math.cos angle, y = radius * Math.sin angle, z = 0.01 * radius},
     velocity = {x = ~speed * Math.sin angle, y = speed * Math.cos angle, z = 0.0}}
  end

fun simulate (0, bodies) = bodies
  | simulate (steps, bodies) = simulate (steps - 1, step 0.001 bodies)

fun energy bodies =
  foldl (fn ({mass, velocity, ...} : body, sum) => sum + 0.5 * mass * square velocity) 0.0 bodies

val system = {mass = 100.0, position = origin, velocity = origin} :: List.tabulate (9, planet)
val () = print (Int.toString (round (1000.0 * energy (simulate (200000, system)))) ^ "\n")
