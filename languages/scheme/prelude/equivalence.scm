;;; The prelude is Scheme with three additions:
;;;
;;;   define-operator   A call is compiled in line, by dynamics/operators.dnx. The body is for uses as a value.
;;;   define-support    A procedure that only a special form calls.
;;;   (name)            An optional parameter, which may be %missing?.
;;;
;;; A name with % is private. If it is not defined here, it is an operator that is never a value.

(define-operator (eq? a b))
(define-operator (eqv? a b))
(define-operator (not x))
(define-operator (boolean? x))
(define-operator (symbol? x))
(define-operator (symbol->string symbol))
(define-operator (string->symbol text))

(define (equal? a b)
  (cond ((eq? a b) #t)
        ((pair? a) (and (pair? b) (equal? (car a) (car b)) (equal? (cdr a) (cdr b))))
        ((string? a) (and (string? b) (eq? (%compare a b) 0)))
        ((vector? a)
         (and (vector? b)
              (eq? (vector-length a) (vector-length b))
              (let next ((i 0))
                (or (eq? i (vector-length a))
                    (and (equal? (vector-ref a i) (vector-ref b i)) (next (+ i 1)))))))
        (else (and (number? a) (eqv? a b)))))

;; Whether each element is related to the next.
(define (%chain? related? first others)
  (do ((x first (car others))
       (others others (cdr others))
       (so-far #t (and (related? x (car others)) so-far)))
      ((null? others) so-far)))
