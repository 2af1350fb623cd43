" Syntax of knap's .kn scripts.
scriptencoding utf-8
if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,39,192-255

syntax keyword knapDefinition graph group use let int slp automaton define load forget
syntax keyword knapQuery solve solutions semilinear count knapsack subsetsum member assert
syntax keyword knapQuery index matrix conjugate prove
syntax keyword knapQuery check reduce length order explain draw
syntax keyword knapClause and where over from in minimize maximize start final to
syntax keyword knapClause not or implies exists forall
syntax keyword knapConstruction raag free abelian racg coxeter cyclic perm finite extension hnn amalgam
syntax keyword knapConstruction manifold braid wreath metabelian matrices mod SL GL PSL PGL
syntax keyword knapConstruction direct free_product graph_product subgroup Comm
syntax match knapNumber /\<\d\+/
syntax match knapOperator /\.\.\|[-+*/^=<>]/
syntax match knapComment /#.*/ contains=@Spell
syntax region knapString start=/["“]/ end=/["”]/ oneline

highlight default link knapDefinition Keyword
highlight default link knapQuery Statement
highlight default link knapClause Keyword
highlight default link knapConstruction Function
highlight default link knapNumber Number
highlight default link knapOperator Operator
highlight default link knapComment Comment
highlight default link knapString String

let b:current_syntax = 'knap'
