local rounds = 1600
local size = 2000

local seed = 1
local function random(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

-- The helpers of `visit` are written in place: nested, they would cost two closures a call.
local function count_components(graph)
  local order, is_open, stack = {}, {}, {}
  for node = 1, size do order[node], is_open[node] = 0, false end
  local height, visited, components = 0, 0, 0

  local function visit(node)
    local earliest = visited + 1
    visited = earliest
    order[node] = earliest
    is_open[node] = true
    height = height + 1
    stack[height] = node
    local edge = graph[node]
    while edge do
      local target = edge.target
      if order[target] == 0 then
        local reached = visit(target)
        if reached < earliest then earliest = reached end
      elseif is_open[target] and order[target] < earliest then
        earliest = order[target]
      end
      edge = edge.next
    end
    if earliest == order[node] then
      while is_open[node] do
        is_open[stack[height]] = false
        height = height - 1
      end
      components = components + 1
    end
    return earliest
  end

  for node = 1, size do
    if order[node] == 0 then visit(node) end
  end
  return components
end

local graph = {}
for node = 1, size do graph[node] = false end

local function add_edge()
  local source = random(size) + 1
  graph[source] = {target = random(size) + 1, next = graph[source]}
end

local total = 0
for _ = 1, 2 * size do add_edge() end
for _ = 1, rounds do
  add_edge()
  total = total + count_components(graph)
end
print(total)
