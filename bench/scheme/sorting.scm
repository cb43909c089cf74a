; Merge sort of lists, with the order as an argument.
(define (merge-lists before? a b)
  (cond ((null? a) b)
        ((null? b) a)
        ((before? (car b) (car a)) (cons (car b) (merge-lists before? a (cdr b))))
        (else (cons (car a) (merge-lists before? (cdr a) b)))))

(define (sort-first before? items count)
  (if (= count 1)
      (list (car items))
      (let ((half (quotient count 2)))
        (merge-lists before?
                     (sort-first before? items half)
                     (sort-first before? (list-tail items half) (- count half))))))

(define (random-list count seed)
  (do ((i 0 (+ i 1))
       (seed seed (modulo (+ (* seed 1103515) 12345) 2147483647))
       (items '() (cons seed items)))
      ((= i count) items)))

(do ((round 0 (+ round 1))
     (total 0 (+ total (list-ref (sort-first (if (even? round) < >) (random-list 20000 round) 20000) 777))))
    ((= round 150) (display total) (newline)))
