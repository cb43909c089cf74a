; Leaves loops and recursions early, through call/cc.
(define (first-such wanted? items)
  (call-with-current-continuation
    (lambda (return)
      (for-each (lambda (item) (if (wanted? item) (return item))) items)
      0)))

(define (product items)
  (call-with-current-continuation
    (lambda (return)
      (let multiply ((items items))
        (cond ((null? items) 1)
              ((zero? (car items)) (return 0))
              (else (* (car items) (multiply (cdr items)))))))))

(do ((round 0 (+ round 1))
     (total 0 (let ((n (remainder round 9)))
                (+ total
                   (first-such (lambda (item) (> item n)) '(1 2 3 4 5 6 7))
                   (product (list 3 2 n 5))))))
    ((= round 6000000) (display total) (newline)))
