/*
 * The file that becomes OUT once it has been verified
 *
 * This program is free software; you can redistribute it and/or
 * modify it under the terms of the GNU Lesser General Public
 * License as published by the Free Software Foundation; either
 * version 2.1 of the License, or (at your option) any later version.
 *
 * This program is distributed in the hope that it will be useful,
 * but WITHOUT ANY WARRANTY; without even the implied warranty of
 * MERCHANTABILITY or FITNESS FOR A PARTICULAR PURPOSE.  See the GNU
 * Lesser General Public License for more details.
 *
 * You should have received a copy of the GNU Lesser General Public
 * License along with this program; if not, write to the Free Software
 * Foundation, Inc., 51 Franklin Street, Fifth Floor, Boston, MA 02110-1301 USA
 */

#ifndef COMMAND_WRITE_TEMP_OUTPUT_H
#define COMMAND_WRITE_TEMP_OUTPUT_H

/** Check that IN can be read and OUT may be written. @return 0, or AVERROR_EXIT after a message */
int temp_output_check_names(const char *in, const char *out, int overwrite);

/**
 * Make the missing folders of OUT, whose path ends as that of IN does. Each is no more open than
 * its counterpart.
 *
 * @return AVERROR_EXIT, after a message, if that fails
 */
int temp_output_make_folders(const char *in, const char *out);

/**
 * Create the temporary output beside OUT, one at a time.
 *
 * @return its path, or NULL after a message
 */
const char *temp_output_create(const char *out);

/** Make the temporary output a copy of a file, and read it back. */
int temp_output_copy(const char *in);

/** Give the temporary output the modification time of a file, where the file system allows that. */
void temp_output_keep_time(const char *in);

/**
 * Flush the temporary output, and rename it to OUT. It is no more open than IN, or than an old OUT.
 */
int temp_output_publish(const char *in, const char *out, int overwrite);

/** Whether OUT has got its name. Safe in a signal handler. */
int temp_output_is_published(void);

/** Remove the temporary output, if there is one. Safe in a signal handler. */
void temp_output_abort(void);

#endif /* COMMAND_WRITE_TEMP_OUTPUT_H */
