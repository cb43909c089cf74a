;;; Vectors

(define-operator (vector? x))
(define-operator (vector . elements) (list->vector elements))
(define-operator (vector-length array))
(define-operator (vector-ref array index))
(define-operator (vector-set! array index x))
(define-operator (list->vector items))

(define (make-vector size (fill)) (%make-vector size (if (%missing? fill) 0 fill)))

(define (vector->list array)
  (do ((i (- (vector-length array) 1) (- i 1))
       (elements '() (cons (vector-ref array i) elements)))
      ((< i 0) elements)))

(define (vector-fill! array x)
  (do ((i 0 (+ i 1))) ((= i (vector-length array))) (vector-set! array i x)))
