SELECT run_id, part, cell
FROM family_members
