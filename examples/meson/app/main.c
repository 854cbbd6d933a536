#include <fribidi/fribidi.h>
#include <stdio.h>

int main(void) {
  const FriBidiChar alef = 0x05D0;
  printf("Alef is written from the %s\n", FRIBIDI_IS_RTL(fribidi_get_bidi_type(alef)) ? "right" : "left");
  return 0;
}
