; A ring of masses joined by springs: floats in vectors.
(define count 64)
(define (table f)
  (let ((items (make-vector count)))
    (do ((i 0 (+ i 1))) ((= i count) items)
      (vector-set! items i (f (exact->inexact i))))))

(define xs (table (lambda (i) (* 20.0 (cos (/ i 10.0))))))
(define ys (table (lambda (i) (* 12.0 (sin (/ i 10.0))))))
(define speed-xs (table (lambda (i) 0.0)))
(define speed-ys (table (lambda (i) 0.0)))

(define (add! items i amount)
  (vector-set! items i (+ (vector-ref items i) amount)))

(define (pull! i j)
  (let* ((dx (- (vector-ref xs j) (vector-ref xs i)))
         (dy (- (vector-ref ys j) (vector-ref ys i)))
         (distance (sqrt (+ (* dx dx) (* dy dy))))
         (force (/ (* 0.01 (- distance 1.0)) distance)))
    (add! speed-xs i (* force dx))
    (add! speed-ys i (* force dy))
    (add! speed-xs j (- (* force dx)))
    (add! speed-ys j (- (* force dy)))))

(do ((step 0 (+ step 1))) ((= step 40000))
  (do ((i 0 (+ i 1))) ((= i count))
    (pull! i (remainder (+ i 1) count)))
  (do ((i 0 (+ i 1))) ((= i count))
    (add! xs i (* 0.01 (vector-ref speed-xs i)))
    (add! ys i (* 0.01 (vector-ref speed-ys i)))))

(display (inexact->exact (round (* 100.0 (vector-ref xs 0)))))
(newline)
