-- Sorts offers for a worker that has only some projects. Answers {those that it could claim, those that nobody can}.
local features, projects, tickets = cjson.decode(ARGV[1]), cjson.decode(ARGV[2]), cjson.decode(ARGV[3])
local fitting, spent = {}, {}
for _, ticket in ipairs(tickets) do
  local jid, slice = parts_of(ticket)
  if not redis.call('ZSCORE', slice and key.readySlices or key.ready, ticket) then table.insert(spent, ticket)
  elseif is_of_projects(jid, projects) and has_features_for(jid, features) then table.insert(fitting, ticket) end
end
return { fitting, spent }
