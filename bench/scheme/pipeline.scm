; Maps, filters and folds over lists, with small closures.
(define (range from to)
  (let loop ((n (- to 1)) (items '()))
    (if (< n from) items (loop (- n 1) (cons n items)))))

(define (keep wanted? items)
  (cond ((null? items) '())
        ((wanted? (car items)) (cons (car items) (keep wanted? (cdr items))))
        (else (keep wanted? (cdr items)))))

(define (fold combine total items)
  (if (null? items) total (fold combine (combine total (car items)) (cdr items))))

(define (compose f g) (lambda (x) (f (g x))))

(define (round-total step)
  (fold + 0
        (map (compose (lambda (x) (* x step)) (lambda (x) (+ x 1)))
             (keep (lambda (x) (odd? (+ x step))) (range 0 1000)))))

(display (fold (lambda (total step) (+ total (round-total step))) 0 (range 0 40000)))
(newline)
