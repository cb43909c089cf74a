;;; Strings. A literal cannot be changed.

(define-operator (string? x))
(define-operator (string-length text))
(define-operator (string-ref text index))
(define-operator (string-set! text index char))

(define (make-string size (fill)) (%make-string size (if (%missing? fill) #\space fill)))
(define (string-copy text) (%concat text ""))

(define (string . chars)
  (do ((chars chars (cdr chars))) ((null? chars)) (%expect (char? (car chars)) "characters"))
  (list->string chars))

(define (substring text start end)
  (%expect (and (%small? start) (%small? end) (<= 0 start end (string-length text))) "a range within the string")
  (%slice text start (- end start)))

(define (string-append (front) (back) . more)
  (cond ((%missing? back) (%concat (if (%missing? front) "" front) ""))
        ((null? more) (%concat front back))
        ;; Joining neighbours, again and again, copies each character only a few times.
        (else (let join ((left (cons front (cons back more))) (joined '()))
                (cond ((and (pair? left) (pair? (cdr left)))
                       (join (cddr left) (cons (%concat (car left) (cadr left)) joined)))
                      ((pair? left) (join '() (cons (car left) joined)))
                      ((null? (cdr joined)) (car joined))
                      (else (join (reverse joined) '())))))))

(define (string->list text)
  (do ((i (- (string-length text) 1) (- i 1))
       (chars '() (cons (string-ref text i) chars)))
      ((< i 0) chars)))

(define (list->string chars)
  (%expect (list? chars) "a list")
  (do ((text (%make-string (%count chars) #\space))
       (chars chars (cdr chars))
       (i 0 (+ i 1)))
      ((null? chars) text)
    (string-set! text i (car chars))))

(define (string-fill! text char)
  (do ((i 0 (+ i 1))) ((= i (string-length text))) (string-set! text i char)))

;;; Order

(define (string=? a b . more)
  (if (null? more) (= (%compare a b) 0) (%chain? string=? a (cons b more))))

(define (string<? a b . more)
  (if (null? more) (< (%compare a b) 0) (%chain? string<? a (cons b more))))

(define (string>? a b . more)
  (if (null? more) (> (%compare a b) 0) (%chain? string>? a (cons b more))))

(define (string<=? a b . more)
  (if (null? more) (<= (%compare a b) 0) (%chain? string<=? a (cons b more))))

(define (string>=? a b . more)
  (if (null? more) (>= (%compare a b) 0) (%chain? string>=? a (cons b more))))

(define (string-ci=? a . others) (%chain? (lambda (a b) (= (%compare-folded a b) 0)) a others))
(define (string-ci<? a . others) (%chain? (lambda (a b) (< (%compare-folded a b) 0)) a others))
(define (string-ci>? a . others) (%chain? (lambda (a b) (> (%compare-folded a b) 0)) a others))
(define (string-ci<=? a . others) (%chain? (lambda (a b) (<= (%compare-folded a b) 0)) a others))
(define (string-ci>=? a . others) (%chain? (lambda (a b) (>= (%compare-folded a b) 0)) a others))

(define (%compare-folded a b)
  (define (folded text)
    (do ((copy (string-copy text)) (i 0 (+ i 1)))
        ((= i (string-length copy)) copy)
      (string-set! copy i (%foldcase (string-ref copy i)))))
  (unless (and (string? a) (string? b)) (%fault "only strings can be compared as strings"))
  (%compare (folded a) (folded b)))
