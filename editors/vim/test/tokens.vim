" Tokenises the examples. From the project's root: vim -Nu NONE -es -S editors/vim/test/tokens.vim
set runtimepath^=editors/vim
let g:knap_lsp = 0
filetype plugin on
syntax on

function! s:Group(line, column) abort
  return synIDattr(synID(a:line, a:column, 1), 'name')
endfunction

let s:files = glob('examples/*.kn', 0, 1)
call assert_true(len(s:files) > 5)
for s:file in s:files
  execute 'edit' fnameescape(s:file)
  call assert_equal(['knap', '# %s'], [&filetype, &commentstring])
  for s:line in range(1, line('$'))
    let s:text = getline(s:line)
    if s:text =~# '^\l'
      call assert_match('knapDefinition\|knapQuery', s:Group(s:line, 1), s:text)
    endif
    if s:text =~# '#'
      call assert_equal('knapComment', s:Group(s:line, len(s:text)), s:text)
    endif
  endfor
endfor

enew
setfiletype knap
call setline(1, "draw free_product in1 order' 2x to \"a # in\"")
call assert_equal(['knapQuery', 'knapConstruction', '', '', '', 'knapNumber', '', 'knapClause', 'knapString'],
      \ map([1, 16, 19, 21, 23, 30, 31, 33, 41], 's:Group(1, v:val)'))

call writefile(v:errors + ['vim: ' . len(s:files) . ' files, ' . len(v:errors) . ' faults'], '/dev/stdout', 'a')
execute empty(v:errors) ? 'qall!' : 'cquit'
