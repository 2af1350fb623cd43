;;; knap-mode.el --- Major mode for knap scripts  -*- lexical-binding: t -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "27.1"))
;; Keywords: languages
;; SPDX-License-Identifier: MIT

;;; Commentary:

;; Highlighting, comments and indentation for .kn scripts.  With Eglot,
;; M-x eglot starts the language server.

;;; Code:

(defconst knap-mode--keywords
  '("graph" "group" "use" "let" "int" "slp" "automaton" "define" "load" "forget"
    "solve" "solutions" "semilinear" "count" "knapsack" "subsetsum" "member" "assert"
    "index" "matrix" "conjugate" "prove"
    "check" "reduce" "length" "order" "explain" "draw"
    "and" "where" "over" "from" "in" "minimize" "maximize" "start" "final" "to"
    "not" "or" "implies" "exists" "forall"))

(defconst knap-mode--constructions
  '("raag" "free" "abelian" "racg" "coxeter" "cyclic" "perm" "finite" "extension" "hnn" "amalgam"
    "manifold" "braid" "wreath" "metabelian" "matrices" "mod" "SL" "GL" "PSL" "PGL"
    "direct" "free_product" "graph_product" "subgroup" "Comm"))

(defconst knap-mode--font-lock
  `((,(regexp-opt knap-mode--keywords 'symbols) . font-lock-keyword-face)
    (,(regexp-opt knap-mode--constructions 'symbols) . font-lock-builtin-face)
    ("\\_<[0-9]+" . font-lock-constant-face)))

(defvar knap-mode-syntax-table
  (let ((table (make-syntax-table)))
    (dolist (operator (string-to-list "+-*/^=<>\\$·−"))
      (modify-syntax-entry operator "." table))
    (modify-syntax-entry ?' "_" table)
    (modify-syntax-entry ?“ "|" table)
    (modify-syntax-entry ?” "|" table)
    (modify-syntax-entry ?# "<" table)
    (modify-syntax-entry ?\n ">" table)
    table)
  "Syntax table of `knap-mode'.")

(defun knap-mode-indent-line ()
  "Indent by four columns for each open bracket, or after an unfinished line."
  (interactive)
  (let* ((depth (car (save-excursion (syntax-ppss (line-beginning-position)))))
         (closes (save-excursion (back-to-indentation) (looking-at-p "\\s)")))
         (goes-on (save-excursion
                    (beginning-of-line)
                    (forward-comment (- (point)))
                    (looking-back "[-+*/^=,]\\|\\_<\\(?:and\\|where\\|from\\)" (line-beginning-position))))
         (column (* 4 (if (> depth 0) (- depth (if closes 1 0)) (if goes-on 1 0)))))
    (if (> (current-column) (current-indentation))
        (save-excursion (indent-line-to column))
      (indent-line-to column))))

;;;###autoload
(define-derived-mode knap-mode prog-mode "knap"
  "Major mode for knap scripts."
  (setq-local comment-start "# ")
  (setq-local indent-tabs-mode nil)
  (setq-local indent-line-function #'knap-mode-indent-line)
  (setq-local font-lock-defaults '(knap-mode--font-lock)))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.kn\\'" . knap-mode))

(defvar eglot-server-programs)
(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs '(knap-mode "knap" "lsp")))

(provide 'knap-mode)
;;; knap-mode.el ends here
