;; Writes text as an SQL string, 16 bytes at a time. sql-inserts.ts lays out the memory and leaves room after each
;; buffer, so loads and stores may run a little past an end.
(module
  (memory (export "memory") 64)

  ;; Copies [$at, $end) to $out between quotes, and returns the end of the output. The table at address 0 has, for each
  ;; byte that needs a backslash, the letter to put after it. Only control characters, ' and \ are looked up.
  (func (export "quote") (param $at i32) (param $end i32) (param $out i32) (result i32)
    (local $bytes v128) (local $plain i32) (local $byte i32) (local $letter i32)
    (i32.store8 (local.get $out) (i32.const 39))
    (local.set $out (i32.add (local.get $out) (i32.const 1)))
    (block $done
      (loop $next
        (br_if $done (i32.ge_u (local.get $at) (local.get $end)))
        (local.set $bytes (v128.load (local.get $at)))
        (v128.store (local.get $out) (local.get $bytes))
        (local.set $plain
          (i8x16.bitmask
            (v128.or
              (i8x16.lt_u (local.get $bytes) (i8x16.splat (i32.const 32)))
              (v128.or
                (i8x16.eq (local.get $bytes) (i8x16.splat (i32.const 39)))
                (i8x16.eq (local.get $bytes) (i8x16.splat (i32.const 92)))))))
        (if (i32.eqz (local.get $plain))
          (then
            (local.set $at (i32.add (local.get $at) (i32.const 16)))
            (local.set $out (i32.add (local.get $out) (i32.const 16)))
            (br $next)))
        (local.set $plain (i32.ctz (local.get $plain)))
        (local.set $at (i32.add (local.get $at) (local.get $plain)))
        (local.set $out (i32.add (local.get $out) (local.get $plain)))
        (br_if $done (i32.ge_u (local.get $at) (local.get $end)))
        (local.set $byte (i32.load8_u (local.get $at)))
        (local.set $letter (i32.load8_u (local.get $byte)))
        (if (local.get $letter)
          (then
            (i32.store16 (local.get $out) (i32.or (i32.const 92) (i32.shl (local.get $letter) (i32.const 8))))
            (local.set $out (i32.add (local.get $out) (i32.const 1)))))
        (local.set $at (i32.add (local.get $at) (i32.const 1)))
        (local.set $out (i32.add (local.get $out) (i32.const 1)))
        (br $next)))
    ;; What was copied from past the end is taken back.
    (local.set $out (i32.sub (local.get $out) (i32.sub (local.get $at) (local.get $end))))
    (i32.store8 (local.get $out) (i32.const 39))
    (i32.add (local.get $out) (i32.const 1))))
