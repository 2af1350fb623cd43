" vint: -ProhibitAutocmdWithNoGroup
autocmd BufRead,BufNewFile *.kn setfiletype knap
