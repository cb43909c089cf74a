; Captures and resumes a continuation in a loop, at the end of a recursion `depth` calls deep.
(define depth 10)

(define (spin rounds)
  (do ((round 0 (+ round 1))
       (total 0 (+ total (call/cc (lambda (k) (set! latest k) (k 1))))))
      ((= round rounds) total)))

(define latest #f)

(define (descend n)
  (if (= n 0) (spin 100000000) (+ 0 (descend (- n 1)))))

(display (descend depth))
(display (procedure? latest))
(newline)
