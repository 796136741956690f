// base
//
// menu
//
// check
