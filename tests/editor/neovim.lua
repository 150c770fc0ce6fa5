-- A user's session, after the manual's lines have run. It ends with status 1 at the first thing that is not as expected.
local function await(what, holds)
  assert(vim.wait(60000, holds, 20), "waited in vain for " .. what)
end
local function line(number)
  return vim.fn.getline(number)
end
local function goto_text(pattern)
  assert(vim.fn.search(pattern, "w") > 0, pattern)
end
local function press(keys)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), "xt", false)
end

local function session()
  vim.cmd("edit main.rplpp")
  await("an error", function() return #vim.diagnostic.get(0) == 1 end)
  local problem = vim.diagnostic.get(0)[1]
  local marked = line(problem.lnum + 1):sub(problem.col + 1, problem.end_col)
  assert(marked == "totl", "the error marks " .. marked)

  vim.ui.select = function(items, _, choose) choose(items[1]) end
  goto_text("totl")
  vim.lsp.buf.code_action()
  await("the quick fix", function() return #vim.diagnostic.get(0) == 0 end)

  goto_text("counter::")
  press("ocall counter::<C-X><C-O><Cmd>lua vim.wait(20000, function() return vim.fn.getline('.'):find('add') end)<CR>(1)<Esc>")
  assert(line("."):find("call counter::add%(1%)"), "completion gave " .. line("."))

  goto_text("add")
  vim.lsp.buf.rename("bump")
  await("the rename", function() return line("."):find("bump") end)
  vim.cmd("wall")
  assert(vim.lsp.buf.format or vim.lsp.buf.formatting_sync)({ timeout_ms = 20000 }, 20000)

  goto_text("bump")
  vim.lsp.buf.definition()
  await("the definition", function() return vim.fn.expand("%:t") == "counter.rplpp" end)
  assert(line("."):find("method bump"), "the definition is " .. line("."))
  vim.cmd("wall")
end

local succeeded, message = pcall(session)
if not succeeded then io.stderr:write(message) end
vim.cmd(succeeded and "qall!" or "cquit")
