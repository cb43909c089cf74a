;;; Pairs and lists

(define-operator (pair? x))
(define-operator (null? x))
(define-operator (cons head tail))
(define-operator (car pair))
(define-operator (cdr pair))
(define-operator (set-car! pair x))
(define-operator (set-cdr! pair x))
(define-operator (list . elements) elements)

(define-operator (caar pair)) (define-operator (cadr pair))
(define-operator (cdar pair)) (define-operator (cddr pair))
(define-operator (caaar pair)) (define-operator (caadr pair))
(define-operator (cadar pair)) (define-operator (caddr pair))
(define-operator (cdaar pair)) (define-operator (cdadr pair))
(define-operator (cddar pair)) (define-operator (cdddr pair))
(define-operator (caaaar pair)) (define-operator (caaadr pair))
(define-operator (caadar pair)) (define-operator (caaddr pair))
(define-operator (cadaar pair)) (define-operator (cadadr pair))
(define-operator (caddar pair)) (define-operator (cadddr pair))
(define-operator (cdaaar pair)) (define-operator (cdaadr pair))
(define-operator (cdadar pair)) (define-operator (cdaddr pair))
(define-operator (cddaar pair)) (define-operator (cddadr pair))
(define-operator (cdddar pair)) (define-operator (cddddr pair))

(define (list? x) (>= (%count x) 0))

(define (length items)
  (let ((count (%count items)))
    (%expect (>= count 0) "a list")
    count))

(define (append (front) (back) . more)
  (cond ((%missing? back) (if (%missing? front) '() front))
        ((null? more) (%append front back))
        (else (%append front (let next ((items back) (more more))
                               (if (null? more) items (%append items (next (car more) (cdr more)))))))))

(define (reverse items)
  (%expect (list? items) "a list")
  (do ((items items (cdr items))
       (reversed '() (cons (car items) reversed)))
      ((null? items) reversed)))

(define (list-tail items index)
  (%expect (and (%small? index) (>= index 0)) "an index")
  (do ((items items (cdr items)) (index index (- index 1)))
      ((eq? index 0) items)
    (%expect (pair? items) "a longer list")))

(define (list-ref items index)
  (%expect (and (%small? index) (>= index 0)) "an index")
  (let next ((items items) (index index))
    (%expect (pair? items) "a longer list")
    (if (eq? index 0) (car items) (next (cdr items) (- index 1)))))

;;; Searching

(define (memq x items)
  (cond ((not (pair? items)) (%expect (null? items) "a list") #f)
        ((eq? x (car items)) items)
        (else (memq x (cdr items)))))

(define (memv x items)
  (cond ((not (pair? items)) (%expect (null? items) "a list") #f)
        ((eqv? x (car items)) items)
        (else (memv x (cdr items)))))

(define (member x items)
  (cond ((not (pair? items)) (%expect (null? items) "a list") #f)
        ((equal? x (car items)) items)
        (else (member x (cdr items)))))

(define (assq key entries)
  (cond ((not (pair? entries)) (%expect (null? entries) "a list") #f)
        ((eq? key (car (car entries))) (car entries))
        (else (assq key (cdr entries)))))

(define (assv key entries)
  (cond ((not (pair? entries)) (%expect (null? entries) "a list") #f)
        ((eqv? key (car (car entries))) (car entries))
        (else (assv key (cdr entries)))))

(define (assoc key entries)
  (cond ((not (pair? entries)) (%expect (null? entries) "a list") #f)
        ((equal? key (car (car entries))) (car entries))
        (else (assoc key (cdr entries)))))

;;; Mapping, from left to right, as far as the shortest list goes. Nothing is changed in place, since a
;;; continuation may return twice.

(define (map procedure items . others)
  (define (one items)
    (cond ((pair? items) (cons (procedure (car items)) (one (cdr items))))
          (else (%expect (null? items) "a list") '())))
  (define (several lists)
    (if (%all-pairs? lists)
        (cons (apply procedure (%cars lists)) (several (%cdrs lists)))
        '()))
  (if (null? others) (one items) (several (cons items others))))

(define (for-each procedure items . others)
  (if (null? others)
      (do ((items items (cdr items)))
          ((not (pair? items)) (%expect (null? items) "a list"))
        (procedure (car items)))
      (do ((lists (cons items others) (%cdrs lists)))
          ((not (%all-pairs? lists)))
        (apply procedure (%cars lists)))))

(define (%all-pairs? lists)
  (cond ((null? lists) #t)
        ((pair? (car lists)) (%all-pairs? (cdr lists)))
        ((null? (car lists)) #f)
        (else (%fault "`map` and `for-each` expect lists"))))

(define (%cars lists) (if (null? lists) '() (cons (car (car lists)) (%cars (cdr lists)))))
(define (%cdrs lists) (if (null? lists) '() (cons (cdr (car lists)) (%cdrs (cdr lists)))))
