;;; Characters are Unicode's.

(define-operator (char? x))
(define-operator (char->integer char))
(define-operator (char-upcase char))
(define-operator (char-downcase char))
(define-operator (char-alphabetic? char))
(define-operator (char-numeric? char))
(define-operator (char-whitespace? char))
(define-operator (char-upper-case? char))
(define-operator (char-lower-case? char))

(define (integer->char code)
  (%expect (and (%small? code) (or (<= 0 code 55295) (<= 57344 code 1114111))) "the code of a Unicode character")
  (%character code))

(define-operator (char=? x . others) (%chain? (lambda (a b) (char=? a b)) x others))
(define-operator (char<? x . others) (%chain? (lambda (a b) (char<? a b)) x others))
(define-operator (char>? x . others) (%chain? (lambda (a b) (char>? a b)) x others))
(define-operator (char<=? x . others) (%chain? (lambda (a b) (char<=? a b)) x others))
(define-operator (char>=? x . others) (%chain? (lambda (a b) (char>=? a b)) x others))

(define (char-ci=? x . others) (%chain? (lambda (a b) (char=? (%foldcase a) (%foldcase b))) x others))
(define (char-ci<? x . others) (%chain? (lambda (a b) (char<? (%foldcase a) (%foldcase b))) x others))
(define (char-ci>? x . others) (%chain? (lambda (a b) (char>? (%foldcase a) (%foldcase b))) x others))
(define (char-ci<=? x . others) (%chain? (lambda (a b) (char<=? (%foldcase a) (%foldcase b))) x others))
(define (char-ci>=? x . others) (%chain? (lambda (a b) (char>=? (%foldcase a) (%foldcase b))) x others))
