-- Works as a user would, with Neovim's own commands, and writes what it sees to seen.json.
-- selene: allow(undefined_variable)
local vim = vim
local seen = {}

--- @generic T
--- @param what string
--- @param look fun(): T?
--- @return T
local function await(what, look)
  local found
  local has_come = vim.wait(120000, function()
    found = look()
    return found ~= nil and found ~= false
  end, 20)
  assert(has_come, what .. " did not come: " .. vim.inspect(vim.diagnostic.get()))
  return found
end

local function diagnostic_with(text)
  return await(text, function()
    return vim.iter(vim.diagnostic.get(0)):find(function(it)
      return it.message:find(text, 1, true)
    end)
  end)
end

local function heading(diagnostic)
  return (diagnostic.lnum + 1) .. ": " .. diagnostic.message:match("[^\n]*")
end

vim.cmd.edit(vim.fn.fnameescape("my café/garage.eventb"))
local model = vim.api.nvim_get_current_buf()
local slip = diagnostic_with("is not declared")
seen.error = heading(slip)
seen.underlined = vim.api.nvim_buf_get_text(0, slip.lnum, slip.col, slip.end_lnum, slip.end_col, {})[1]

vim.api.nvim_win_set_cursor(0, { slip.lnum + 1, slip.col })
vim.ui.select = function(items, _, choose)
  seen.fix = items[1].action.title
  choose(items[1])
end
vim.lsp.buf.code_action()
seen.verdict = heading(diagnostic_with("3. enter(car = CAR#2"))

vim.fn.append(21, "      @vacant spot ∉ ran(bay)")
seen.hint = await("the proof", function()
  local hints = vim.lsp.inlay_hint.get({
    bufnr = model,
    range = { start = { line = 12, character = 0 }, ["end"] = { line = 12, character = 99 } },
  })
  return #vim.diagnostic.get(0) == 0 and hints[1] and hints[1].inlay_hint.label:match("^✓.*")
end)

vim.cmd.edit(vim.fn.fnameescape("my café/site.proof"))
await("the server", function()
  return vim.lsp.get_clients({ bufnr = 0 })[1]
end)
vim.api.nvim_win_set_cursor(0, { 2, 5 })
vim.lsp.buf.hover()
seen.goal = await("the goal", function()
  local float = vim.b.lsp_floating_preview
  return float
    and table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(float), 0, -1, false), "\n"):match("⊢[^\n]*")
end)

vim.fn.search("capacity")
vim.lsp.buf.rename("bays")
await("the new name", function()
  return vim.fn.getbufline(model, 3)[1]:find("bays //")
end)
vim.cmd.wall()
vim.fn.writefile({ vim.json.encode(seen) }, "seen.json")
