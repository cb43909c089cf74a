;; call/cc, dynamic-wind, values and tail calls.
(define (show x) (write x) (newline))

;; A continuation finishes its own form, and goes on with the first that has not begun.
(define again #f)
(begin (show (call/cc (lambda (k) (set! again k) 1))) (show 'rest-of-form))
(show 'once)
(again 2)
(show 'after)

(show (call-with-values (lambda () (call/cc (lambda (k) (k 1 2 3 4 5)))) list))
(show (call-with-values (lambda () (call/cc (lambda (k) (k)))) list))
(show (call-with-values (lambda () (dynamic-wind list (lambda () (values 1 2)) list)) cons))
(show (map (lambda (f) (call-with-values (lambda () (f 7)) list)) (list values)))

(define trail '())
(define (noting name thunk)
  (dynamic-wind (lambda () (set! trail (cons (list 'in name) trail)))
                thunk
                (lambda () (set! trail (cons (list 'out name) trail)))))

(let ((inside #f) (jumps 0))
  (noting 'a (lambda ()
               (noting 'b (lambda () (noting 'c (lambda () (call/cc (lambda (k) (set! inside k)))))))
               (set! jumps (+ jumps 1))
               (if (< jumps 2) (noting 'd (lambda () (inside #f))))))
  (show (reverse trail)))

;; An earlier result of `map` is not changed by a second return.
(let ((k #f) (results '()))
  (let ((result (map (lambda (x) (call/cc (lambda (c) (if (= x 2) (set! k c)) x))) '(1 2 3))))
    (set! results (cons result results))
    (if (null? (cdr results)) (k 20) (show results))))

;; letrec stores only when it has all of its values.
(show (let ((k #f))
        (letrec ((x (call/cc (lambda (c) (set! k c) 0))) (y (call/cc (lambda (c) (set! k c) 0))))
          (if k (let ((c k)) (set! k #f) (set! x 1) (set! y 1) (c 0)) (+ x y)))))

;; The flags leave too little stack for any of these to be an ordinary call.
(define (spin n)
  (case (if (= n 0) 'stop (remainder n 6))
    ((stop) 'done)
    ((0) (apply spin (list (- n 1))))
    ((1) (call/cc (lambda (k) (spin (- n 1)))))
    ((2) (call-with-values (lambda () (- n 1)) spin))
    ((3) (cond ((- n 1) => spin)))
    ((4) (and #t (or #f (let* () (when #t (spin (- n 1)))))))
    (else (do () (#t (spin (- n 1)))))))
(show (spin 300000))
