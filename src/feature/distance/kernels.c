#include "kernels.h"

const struct kernels *kernels(void)
{
    const struct kernels *wide = avx2_kernels();
    return wide ? wide : &plain_kernels;
}
