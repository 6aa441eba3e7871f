/** A test holds this equal to package.json's, which would cost a file read at every start. */
export const VERSION = '0.1.0';
