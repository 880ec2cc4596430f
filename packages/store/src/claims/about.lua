-- Answers, for each ticket and owner, {its pool, its project, whether that owner holds it, its last event}.
local answers = {}
for i = 1, #ARGV, 2 do
  local jid, slice = parts_of(ARGV[i])
  local last = field(jid, slice and of_slice(slice, 'last') or 'last') or 0
  local about = queue_of(jid) and { pool_of(jid), project_of(jid), holds(ARGV[i], ARGV[i + 1]) and 1 or 0, tonumber(last) }
  table.insert(answers, about or {})
end
return answers
