#include "twin.h"

enum { ROUNDS = 140, HEIGHT = 16 };

typedef struct Disk {
    long size;
    struct Disk *below;
} Disk;

static Disk *piles[3];
static long moves;

static void push(Disk *disk, long pile) {
    Disk *top = piles[pile];
    if (top && disk->size >= top->size)
        abort();
    disk->below = top;
    piles[pile] = disk;
}

static Disk *pop(long pile) {
    Disk *top = piles[pile];
    piles[pile] = top->below;
    top->below = NULL;
    return top;
}

static void move(long disks, long source, long target) {
    if (disks == 1) {
        push(pop(source), target);
        moves++;
        return;
    }
    long spare = 3 - source - target;
    move(disks - 1, source, spare);
    move(1, source, target);
    move(disks - 1, spare, target);
}

int main(void) {
    static Disk disks[HEIGHT];
    for (long round = 0; round < ROUNDS; round++) {
        piles[1] = NULL;
        for (long i = 0; i < HEIGHT; i++) {
            disks[i].size = HEIGHT - i;
            push(&disks[i], 0);
        }
        move(opaque(HEIGHT), 0, 1);
    }
    printf("%ld\n", moves);
}
