;;; knap-mode-test.el --- Tokenises the examples  -*- lexical-binding: t -*-

;;; Commentary:

;; Run from the project's root, as .ci/editors does.

;;; Code:

(require 'ert)
(require 'knap-mode)

(ert-deftest knap-mode-examples ()
  (dolist (file (should (directory-files "examples" t "\\.kn\\'")))
    (with-current-buffer (find-file-noselect file)
      (should (eq major-mode 'knap-mode))
      (font-lock-ensure)
      (while (re-search-forward "^[a-z]\\|#.*" nil t)
        (should (memq (get-text-property (1- (point)) 'face)
                      (if (string-prefix-p "#" (match-string 0))
                          '(font-lock-comment-face font-lock-comment-delimiter-face)
                        '(font-lock-keyword-face)))))
      (indent-region (point-min) (point-max))
      (should-not (buffer-modified-p)))))

(ert-deftest knap-mode-keywords-inside-names ()
  (with-temp-buffer
    (insert "draw free_product in1 order' 2x to \"a # in\"")
    (knap-mode)
    (font-lock-ensure)
    (should (equal (mapcar (lambda (at) (get-text-property at 'face)) '(1 16 19 21 23 30 31 33 41))
                   '(font-lock-keyword-face font-lock-builtin-face nil nil nil font-lock-constant-face
                     nil font-lock-keyword-face font-lock-string-face)))))

(ert-deftest knap-mode-curly-quotes ()
  (with-temp-buffer
    (insert "load “a # b”")
    (knap-mode)
    (font-lock-ensure)
    (should (eq (get-text-property 11 'face) 'font-lock-string-face))))

;;; knap-mode-test.el ends here
