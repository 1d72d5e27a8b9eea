-- Copy this file to ~/.config/nvim/plugin/. It needs Neovim 0.8, and 0.9 for colours.

---@param pattern string the files to serve
---@param filetype string
---@param command string[]
local function serve(pattern, filetype, command)
  vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
    pattern = pattern,
    callback = function()
      vim.bo.filetype = filetype
      vim.lsp.start({ name = filetype, cmd = command, root_dir = vim.fn.getcwd() })
    end,
  })
end

serve("*.atg", "cocol", { "cocors", "lsp" })
-- A line like this one for each language of your own:
serve("*.tiny", "tiny", { "cocors", "lsp", "--grammar", "tiny.atg" })
