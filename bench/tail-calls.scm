; Two procedures that call each other in tail position, through a vector so that no loop can be made of them.
(define rounds 1000000)

(define turns
  (vector (lambda (n) (if (= n 0) 'even ((vector-ref turns 1) (- n 1))))
          (lambda (n) (if (= n 0) 'odd ((vector-ref turns 0) (- n 1))))))

(display ((vector-ref turns 0) rounds))
(newline)
