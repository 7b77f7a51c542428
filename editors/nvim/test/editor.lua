-- A second Neovim with the plugin, which takes keys as it would from a terminal.

local Editor = {}
Editor.__index = Editor

local PATIENCE_MS = 30000
local plugin = vim.fs.dirname(vim.fs.dirname(vim.fs.abspath(debug.getinfo(1, "S").source:sub(2))))

function Editor.start(options)
  local command = { vim.v.progpath, "--clean", "-n", "--embed", "--headless" }
  local self = setmetatable({ folder = vim.fn.tempname(), files = 0 }, Editor)
  vim.fn.mkdir(self.folder, "p")
  vim.fn.writefile({}, self.folder .. "/mix.exs")
  self.channel = vim.fn.jobstart(command, { rpc = true, cwd = self.folder })
  self:lua(
    [[
    local plugin, options = ...
    vim.o.columns = 1000
    vim.opt.runtimepath:prepend(plugin)
    require("elixir-analyzer").setup(options)
    ]],
    plugin,
    vim.tbl_extend("keep", options, { timeout_ms = PATIENCE_MS })
  )
  return self
end

function Editor:stop()
  vim.fn.jobstop(self.channel)
end

function Editor:lua(code, ...)
  return vim.rpcrequest(self.channel, "nvim_exec_lua", code, { ... })
end

function Editor:press(keys)
  vim.rpcrequest(self.channel, "nvim_input", keys)
end

--- Waits until `code` returns `wanted`.
function Editor:expect(wanted, code, ...)
  local arguments, found = { ... }, nil
  local function matches()
    found = self:lua(code, unpack(arguments))
    return vim.deep_equal(found, wanted)
  end
  if not vim.wait(PATIENCE_MS, matches, 20) then
    error(("expected %s\nbut found %s"):format(vim.inspect(wanted), vim.inspect(found)), 2)
  end
end

--- Opens a new file in Insert mode, with the cursor at `$$`.
function Editor:open(extension, marked)
  self.files = self.files + 1
  local path = ("%s/file%d.%s"):format(self.folder, self.files, extension)
  local before, after = marked:match("^(.*)%$%$(.*)$")
  vim.fn.writefile(vim.split(before .. after, "\n"), path, "b")
  self:press(("<Esc>:edit %s<CR>i"):format(path))
  self:expect({ path, "i" }, "return { vim.api.nvim_buf_get_name(0), vim.fn.mode() }")
  local lines = vim.split(before, "\n")
  self:lua("vim.api.nvim_win_set_cursor(0, ...)", { #lines, #lines[#lines] })
end

function Editor:await_server()
  self:expect(1, "return #vim.lsp.get_clients({ bufnr = vim.api.nvim_get_current_buf() })")
end

--- The buffer as it would be written, with `$$` at the cursor. A last line break is left out.
function Editor:expect_text(marked)
  self:expect(
    (marked:gsub("\r?\n$", "")),
    [[
    local lines, row, column = vim.fn.getline(1, "$"), vim.fn.line("."), vim.fn.col(".")
    lines[row] = lines[row]:sub(1, column - 1) .. "$$" .. lines[row]:sub(column)
    return table.concat(lines, vim.bo.fileformat == "dos" and "\r\n" or "\n")
    ]]
  )
end

--- The token at the first `text` of the buffer is drawn in the colour of `group`.
function Editor:expect_colour(text, group)
  self:expect(
    self:lua("return assert(vim.api.nvim_get_hl(0, { name = ..., link = false }).fg)", group),
    [[
    local row, column = unpack(vim.fn.searchpos("\\V" .. vim.fn.escape(..., "\\"), "cnw"))
    vim.cmd("redraw!")
    local mark = vim.inspect_pos(0, row - 1, column - 1).semantic_tokens[1]
    return mark and vim.api.nvim_get_hl(0, { name = mark.opts.hl_group, link = false }).fg
    ]],
    text
  )
end

--- The lines that have an error.
function Editor:expect_errors(rows)
  self:expect(
    rows,
    [[
    local errors = vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
    return vim.fn.uniq(vim.tbl_map(function(it) return it.lnum + 1 end, errors))
    ]]
  )
end

return Editor
