local function eval(state, e)
  local tag = e.tag
  if tag == "Const" then return e[1]
  elseif tag == "Var" then return state[e[1]]
  elseif tag == "Add" then return eval(state, e[1]) + eval(state, e[2])
  elseif tag == "Mul" then return eval(state, e[1]) * eval(state, e[2])
  elseif tag == "Mod" then return eval(state, e[1]) % eval(state, e[2])
  else return eval(state, e[1]) < eval(state, e[2]) and 1 or 0
  end
end

local function run(state, s)
  local tag = s.tag
  if tag == "Assign" then
    state[s[1]] = eval(state, s[2])
  elseif tag == "Seq" then
    run(state, s[1])
    return run(state, s[2])
  elseif tag == "If" then
    return run(state, eval(state, s[1]) ~= 0 and s[2] or s[3])
  else
    while eval(state, s[1]) ~= 0 do run(state, s[2]) end
  end
end

local function node(tag, a, b, c) return {a, b, c, tag = tag} end
local function const(n) return node("Const", n) end

local state, i, h = {0, 1}, node("Var", 1), node("Var", 2)
run(state, node("While", node("Lt", i, const(3000000)),
  node("Seq", node("If", node("Mod", h, const(3)),
                   node("Assign", 2, node("Mod", node("Add", node("Mul", h, const(31)), i), const(1000003))),
                   node("Assign", 2, node("Add", h, const(7)))),
       node("Assign", 1, node("Add", i, const(1))))))
print(state[2])
