#include "apps/lab/lab.h"

NumberText millimetres_text(double metres) {
  return number_text_rounded(metres / MILLIMETRE, 1);
}

NumberText share_text(double share) {
  return number_text_rounded(share, 3);
}
