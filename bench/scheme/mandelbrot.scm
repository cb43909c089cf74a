; Counts the points of a grid that stay in the Mandelbrot set: floats in a loop.
(define (stays? real imaginary)
  (let loop ((x 0.0) (y 0.0) (steps 0))
    (cond ((= steps 200) #t)
          ((> (+ (* x x) (* y y)) 4.0) #f)
          (else (loop (+ (- (* x x) (* y y)) real) (+ (* 2.0 x y) imaginary) (+ steps 1))))))

(define size 500)
(define count 0)

(do ((row 0 (+ row 1))) ((= row size))
  (do ((column 0 (+ column 1))) ((= column size))
    (if (stays? (- (/ (* 3.0 column) size) 2.0) (- (/ (* 2.0 row) size) 1.0))
        (set! count (+ count 1)))))

(display count)
(newline)
