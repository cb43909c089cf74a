;; shift and reset
(define (show x) (write x) (newline))

(show (+ 1 (reset (* 2 (shift k (k (k 10)))))))
(show (reset (cons 'lost (shift k 'dropped))))
(show (reset (list 1 (reset (list 2 (shift k (list (k 3) (k 4))))))))
(show (reset (let ((a (shift k (append (k 1) (k 2)))) (b 10)) (list (+ a b (shift k (append (k 100) (k 200))))))))

(define saved (reset (* 3 (shift k k))))
(show (map saved '(1 2 3)))

(show (call/cc (lambda (out) (reset (+ 1 (reset (out 'escaped)))))))
(show (reset (+ 1 (call/cc (lambda (out) (reset (out 1)))) (shift k (k (k 0))))))

(show (reset (dynamic-wind (lambda () (display "in "))
                           (lambda () (shift k (display "between ") (k 1) (k 2)))
                           (lambda () (display "out ")))))
