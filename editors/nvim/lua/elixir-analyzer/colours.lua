-- Links the server's own token types to highlight groups that every colour scheme has.

local M = {}

---@type table<string, string>
local groups = {
  atom = "@string.special.symbol",
  escapeSequence = "@string.escape",
  invalidEscapeSequence = "DiagnosticError",
  interpolation = "@punctuation.special",
  formatSpecifier = "@string.special",
  tag = "@tag",
  tagDelimiter = "@tag.delimiter",
  component = "@function",
  slot = "@type",
  attribute = "@tag.attribute",
  regexGroup = "@punctuation.special",
  regexClass = "@type",
  regexQuantifier = "@operator",
  regexAnchor = "@keyword",
  markup = "@comment",
}

---@return string[]
function M.token_types()
  return vim.tbl_keys(groups)
end

local function link()
  for token_type, group in pairs(groups) do
    vim.api.nvim_set_hl(0, "@lsp.type." .. token_type, { link = group, default = true })
  end
end

---@param group integer
function M.setup(group)
  link()
  vim.api.nvim_create_autocmd("ColorScheme", { group = group, callback = link })
end

return M
