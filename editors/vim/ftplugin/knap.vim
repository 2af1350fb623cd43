if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal comments=:# commentstring=#\ %s iskeyword+=39 suffixesadd=.kn
let b:undo_ftplugin = 'setlocal comments< commentstring< iskeyword< suffixesadd<'

" Neovim starts the language server, unless g:knap_lsp is 0.
if has('nvim-0.8') && get(g:, 'knap_lsp', 1) && executable('knap')
  lua vim.lsp.start({ name = 'knap', cmd = { 'knap', 'lsp' } })
endif
