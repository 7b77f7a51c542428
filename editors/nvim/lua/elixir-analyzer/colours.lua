-- Links the server's own token types to highlight groups that every colour scheme has, and adds to Neovim's default
-- scheme, which draws most of those groups alike.

local server = require("elixir-analyzer.server")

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

--- Colours of the default scheme's palette, with their numbers in a terminal. Components keep the cyan of functions.
---@type table<string, { name: string, dark: integer, light: integer, bold: boolean? }>
local accents = {
  -- The palette's blue is close to its cyan.
  tag = { name = "Blue", dark = 4, light = 12, bold = true },
  attribute = { name = "Yellow", dark = 3, light = 11 },
  decorator = { name = "Magenta", dark = 5, light = 13 },
  namespace = { name = "Red", dark = 1, light = 9 },
}

--- The groups that we have set and their definitions, to tell them from those that the user has set.
---@type table<string, vim.api.keyset.get_hl_info>
local own_groups = {}

---@param name string
---@return integer?
local function foreground(name)
  return vim.api.nvim_get_hl(0, { name = name, link = false }).fg
end

---@param token_type string
---@return vim.api.keyset.highlight
local function accent(token_type)
  local is_default_scheme = (vim.g.colors_name or "default") == "default"
  local shown = foreground("@lsp.type." .. token_type)
  local has_no_colour_of_its_own = shown == foreground("Normal") or shown == foreground("Special")
  if not (is_default_scheme and has_no_colour_of_its_own) then
    return { link = "@lsp.type." .. token_type }
  end
  local colour = accents[token_type]
  local is_dark = vim.o.background == "dark"
  return {
    fg = (is_dark and "NvimLight" or "NvimDark") .. colour.name,
    ctermfg = is_dark and colour.light or colour.dark,
    bold = colour.bold,
  }
end

--- Sets the groups of our own file types only, so that other languages keep their colours.
function M.add_accents()
  for token_type in pairs(accents) do
    for _, filetype in ipairs(server.filetypes) do
      local name = ("@lsp.type.%s.%s"):format(token_type, filetype)
      local present = vim.api.nvim_get_hl(0, { name = name })
      if vim.tbl_isempty(present) or vim.deep_equal(present, own_groups[name]) then
        vim.api.nvim_set_hl(0, name, accent(token_type))
        own_groups[name] = vim.api.nvim_get_hl(0, { name = name })
      end
    end
  end
end

---@param group integer
function M.setup(group)
  local function refresh()
    link()
    M.add_accents()
  end
  link()
  vim.api.nvim_create_autocmd("ColorScheme", { group = group, callback = refresh })
  vim.api.nvim_create_autocmd("OptionSet", { group = group, pattern = "background", callback = refresh })
end

return M
